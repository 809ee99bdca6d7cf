#include "geometry/symmetry/periods.h"

#include "geometry/bodies/seams.h"
#include "geometry/interpolation/interpolation.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/messages.h"
#include "support/setting.h"

namespace zq {
namespace {

Rotation about_z(double angle) { return turn_in(kNoRotation, angle); }

Grid one_period(Grid grid) {
  grid.nu /= std::exchange(grid.periods, 1);
  return grid;
}

/// Copies of some rows, side by side, each turned further.
Vectors repeated(const Vectors& period, Index columns, Index periods, double angle) {
  Vectors whole(period.size() * periods);
  for (Index copy = 0; copy < periods; ++copy) {
    const Rotation turn = about_z(static_cast<double>(copy) * angle);
    for (Index first = 0; first < period.size(); first += columns) {
      for (Index i = 0; i < columns; ++i)
        whole.set(periods * first + columns * copy + i, rotated(turn, period[first + i]));
    }
  }
  return whole;
}

/// The largest distance from the last column to the turned first one.
double gap_of(const Samples& period, double angle) {
  const Grid& grid = period.grid;
  double gap = 0;
  for (Index first = 0; first < grid.nodes(); first += grid.nu)
    gap = std::max(gap, length(rotated(about_z(angle), period.points[first]) -
                               period.points[first + grid.nu - 1]));
  return gap;
}

/// Whether the differences of some order along u are far larger across the joints than elsewhere.
bool breaks_at_joints(const Vectors& whole, const Grid& grid, Index order) {
  const Index columns = grid.nu / grid.periods;
  double across = 0;
  double within = 0;
  double step = 0;
  for (Index first = 0; first < grid.nodes(); first += grid.nu) {
    std::vector<Vec3> line;
    for (Index i = 0; i < columns + order; ++i) line.push_back(whole[first + i % grid.nu]);
    step = std::max(step, length(line[1] - line[0]));
    for (Index pass = 0; pass < order; ++pass) {
      for (Index i = 0; i + 1 < std::ssize(line) - pass; ++i) line[i] = line[i + 1] - line[i];
    }
    for (Index i = 0; i < columns; ++i) {
      double& largest = i + order < columns ? within : across;
      largest = std::max(largest, length(line[i]));
    }
  }
  return across > std::max((order == 1 ? 2.5 : 8) * within, 1e-4 * step);
}

}  // namespace

double turn_of(const Samples& samples) {
  const Grid& grid = samples.grid;
  if (grid.periods == 1) return 0;
  double sense = 0;
  for (Index first = 0; first < grid.nodes() && grid.periods > 2; first += grid.nu)
    sense += cross(samples.points[first], samples.points[first + grid.nu / grid.periods])[2];
  return (sense < 0 ? -2 : 2) * kPi / static_cast<double>(grid.periods);
}

Samples all_periods(Samples period, Index periods) {
  if (periods == 1) return period;
  Grid& grid = period.grid;
  if (!grid.periodic) throw InputError("an open patch has no {}", Setting::periods);
  grid.check();
  double angle = 2 * kPi / static_cast<double>(periods);
  if (gap_of(period, -angle) < gap_of(period, angle)) angle = -angle;
  if (gap_of(period, angle) < 1e-3 * gap_of(period, 0) / static_cast<double>(grid.nu)) {
    drop_last(period, 0);
    warn("the period's end repeats its start; it is dropped, and the size is now {}",
         grid.size().text());
  }
  const double gap = gap_of(period, angle);
  const Index columns = std::exchange(grid.nu, grid.nu * periods);
  grid.periods = periods;
  grid.check();
  for (Vectors* list : {&period.points, &period.tangents[0], &period.tangents[1]})
    *list = repeated(*list, columns, periods, angle);
  // High differences show small gaps and kinks, but need a few nodes.
  if (breaks_at_joints(period.points, grid, 1) ||
      (columns >= 8 && breaks_at_joints(period.points, grid, 3)) ||
      (columns >= 16 && breaks_at_joints(period.points, grid, 6))) {
    throw InputError(
        "the period does not join its copy, turned by 1/{} about the z axis: they are up to {:.3g} "
        "apart, "
        "or meet at an angle. Check {}, and give one whole period with u running fastest",
        periods, gap, Setting::periods);
  }
  return period;
}

Samples first_period(const Samples& whole) {
  const Grid grid = one_period(whole.grid);
  std::vector<Index> nodes(grid.nodes());
  for (Index k = 0; k < grid.nodes(); ++k) nodes[k] = k % grid.nu + whole.grid.nu * (k / grid.nu);
  return {grid,
          whole.points.select(nodes),
          {whole.tangents[0].select(nodes), whole.tangents[1].select(nodes)},
          whole.uncertainty};
}

bool repeats(const Samples& whole) {
  const Grid& grid = whole.grid;
  const Vectors copies =
      repeated(first_period(whole).points, grid.nu / grid.periods, grid.periods, turn_of(whole));
  const double allowed = 1e-7 * bounding_ball(whole.points).radius;
  for (Index node = 0; node < grid.nodes(); ++node) {
    if (!(length(copies[node] - whole.points[node]) <= allowed)) return false;
  }
  return true;
}

Index symmetry_of(Samples whole) {
  constexpr Index kMost = 100;
  Index& periods = whole.grid.periods;
  const Index columns = whole.grid.nu;
  for (periods = std::min(columns, kMost + 1); periods > 1; --periods) {
    if (columns % periods == 0 && repeats(whole)) break;
  }
  // A body of revolution has no period of its own.
  return 3 * periods > columns || periods > kMost ? 1 : periods;
}

Samples made_to_repeat(const Samples& whole) {
  if (!repeats(whole)) {
    throw InputError(
        "the shape does not repeat {} times about the z axis, so a period does not join its "
        "rotated copy; check {}",
        whole.grid.periods, Setting::periods);
  }
  return all_periods(first_period(whole), whole.grid.periods);
}

// In a frame that turns along with u, the vectors repeat as they are. The interpolant there is that
// of the whole grid, but for the last mode of an even count, which no grid resolves. A sphere's
// lines along v go on in the opposite period, so it is resampled whole.
Vectors resample_turning(const Vectors& vectors, const Grid& from, const Grid& to, double turn) {
  if (from.periods == 1 || to.periods != from.periods || !from.wraps(1))
    return resample(vectors, from, to);
  const Grid given = one_period(from);
  const Grid wanted = one_period(to);
  const auto wound = [](const Vectors& values, const Grid& grid, double angle) {
    std::vector<Rotation> turns;
    for (Index i = 0; i < grid.nu; ++i)
      turns.push_back(about_z(angle * static_cast<double>(i) / static_cast<double>(grid.nu)));
    Vectors period(grid.nodes());
    const Index stride = values.size() / grid.nv;
    for (Index j = 0; j < grid.nv; ++j) {
      for (Index i = 0; i < grid.nu; ++i)
        period.set(i + grid.nu * j, rotated(turns[i], values[i + stride * j]));
    }
    return period;
  };
  return repeated(wound(resample(wound(vectors, given, -turn), given, wanted), wanted, turn),
                  wanted.nu, to.periods, turn);
}

namespace {

Copies first_periods(const Boundary& boundary, Index count) {
  std::vector<Copies::Lines> lines;
  for (const Body& body : boundary.bodies()) {
    const Index columns = body.grid().period_size().nu;
    lines.push_back({body.grid().nu, body.grid().nv, columns, columns});
  }
  std::vector<Rotation> turns;
  for (Index copy = 0; copy < count; ++copy)
    turns.push_back(about_z(static_cast<double>(copy) * boundary.bodies().front().turn()));
  return Copies::along(lines, std::move(turns));
}

}  // namespace

Copies periods_of(const Boundary& boundary) { return first_periods(boundary, boundary.periods()); }

std::vector<Index> period_nodes(const Boundary& boundary) {
  if (boundary.periods() == 1) return every(1, boundary.nodes());
  const Copies first = first_periods(boundary, 1);
  return {first.rows(0).begin(), first.rows(0).end()};
}

Columns all_periods(const Boundary& boundary, Columns period) {
  if (boundary.periods() == 1) return period;
  const Copies copies = periods_of(boundary).of({period.rows() / boundary.rows()});
  Columns whole = Columns::zeros(period.rows() * copies.count(), period.count);
  for (Index copy = 0; copy < copies.count(); ++copy)
    copies.add_scattered(period, {copy, copy + 1}, whole);
  return whole;
}

Field first_period(const Boundary& boundary, Field whole) {
  if (boundary.periods() == 1) return whole;
  return selected(whole, std::ssize(whole) / boundary.nodes(), period_nodes(boundary));
}

Boundary without_periods(const Boundary& boundary) {
  if (boundary.periods() == 1) return boundary;
  std::vector<Body> bodies;
  for (const Body& body : boundary.bodies()) {
    Samples samples = body.samples();
    samples.grid.periods = 1;
    bodies.emplace_back(std::move(samples));
  }
  return Boundary(std::move(bodies));
}

}  // namespace zq
