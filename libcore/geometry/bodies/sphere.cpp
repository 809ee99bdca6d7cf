#include "geometry/bodies/sphere.h"

#include <map>
#include <tuple>

#include "geometry/bodies/seams.h"
#include "geometry/interpolation/barycentric.h"
#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/interpolation/spectrum.h"
#include "rules/gauss.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Stands for the kernel at a source itself, beside which all other terms vanish.
constexpr double kAtSource = 1e60;

/// Rows between the poles, with the barycentric weights of polynomials in the cosine.
struct Latitudes {
  std::vector<double> angles;
  std::vector<double> weights;

  void add(double angle, double size) {
    weights.push_back(angles.size() % 2 == 0 ? size : -size);
    angles.push_back(angle);
  }
};

// A weight is 1 over the slope of the polynomial whose zeros these are, which the Gauss weight
// holds.
Latitudes gauss_latitudes(Index count) {
  Latitudes rows;
  for (const GaussNode& node : gauss_nodes(count))
    rows.add(node.angle, std::sin(node.angle) * std::sqrt(node.weight));
  return rows;
}

/// Equal steps that start a whole or half a step from each pole: the zeros of Chebyshev's
/// polynomials of the second or the first kind.
Latitudes equal_latitudes(Index count, bool whole_step) {
  const double offset = whole_step ? 1 : 0.5;
  Latitudes rows;
  for (Index j = 0; j < count; ++j) {
    const double angle =
        kPi * (static_cast<double>(j) + offset) / (static_cast<double>(count - 1) + 2 * offset);
    rows.add(angle, std::pow(std::sin(angle), 2 * offset));
  }
  return rows;
}

/// The first rows of a cover with so many steps from pole to pole.
std::vector<double> cover_angles(Index count, Index steps) {
  std::vector<double> angles(count);
  for (Index k = 0; k < count; ++k) angles[k] = static_cast<double>(k * kExtendedPi / steps);
  return angles;
}

/// Polynomials in the cosine, at as many equal steps from pole to pole as there are rows.
Barycentric polynomials_at_steps(const Latitudes& rows) {
  const Index steps = std::ssize(rows.angles);
  // The difference of the cosines, without cancellation.
  return {rows.angles, rows.weights, cover_angles(steps + 1, steps), [](double t, double s) {
            return t == s ? kAtSource : 1 / (std::sin((t + s) / 2) * std::sin((t - s) / 2));
          }};
}

// Along a meridian and its opposite, the even part is a polynomial in the cosine, and the odd part
// is the sine times one. With an even number of meridians, the second half are those opposites.
Field cover_with(const Barycentric& polynomials, const std::vector<double>& angles,
                 const Field& values, const Grid& grid, bool odd) {
  const double sign = odd ? -1 : 1;
  const bool paired = grid.nu % 2 == 0;
  const Index width = std::ssize(values) / grid.nv;
  const Index own = paired ? width / 2 : width;
  const Field between =
      paired ? Field()
             : filter(values, grid, 0, [](Index mode) { return mode % 2 == 0 ? 1.0 : -1.0; });
  const Complex* const opposite = paired ? &values[own] : between.data();
  Field parts(2 * own * grid.nv);
  for (Index j = 0; j < grid.nv; ++j) {
    const double cosecant = 1 / std::sin(angles[j]);
    for (Index i = 0; i < own; ++i) {
      const Complex here = 0.5 * values[j * width + i];
      const Complex there = 0.5 * sign * opposite[j * width + i];
      parts[2 * (j * own + i)] = here + there;
      parts[2 * (j * own + i) + 1] = cosecant * (here - there);
    }
  }
  parts = polynomials(parts);
  Field cover(2 * values.size());
  for (Index row = 0; row < 2 * grid.nv; ++row) {
    const Complex* const part = &parts[2 * own * std::min(row, 2 * grid.nv - row)];
    const auto sine = static_cast<double>(std::sin(row * kExtendedPi / grid.nv));
    for (Index i = 0; i < own; ++i) {
      cover[row * width + i] = part[2 * i] + sine * part[2 * i + 1];
      if (paired) cover[row * width + own + i] = sign * (part[2 * i] - sine * part[2 * i + 1]);
    }
  }
  return !paired && is_real(values) ? real_part(std::move(cover)) : cover;
}

/// Each thread keeps the weights for its last few sizes, since a solve goes back and forth between
/// its grids.
template <class Make>
const Barycentric& remembered(std::array<Index, 2> size, const Make& make) {
  constexpr std::size_t kSizes = 6;
  thread_local std::map<std::array<Index, 2>, Barycentric> known;
  if (known.contains(size)) return known.at(size);
  if (known.size() == kSizes) known.clear();
  return known.emplace(size, make()).first->second;
}

/// The trigonometric interpolant of a cover's rows, whose number is even, at some rings.
const Barycentric& waves_at_rings(Index cover_rows, Index rings) {
  return remembered({cover_rows, rings}, [&] {
    Latitudes rows;
    for (const double angle : cover_angles(cover_rows, cover_rows / 2)) rows.add(angle, 1);
    return Barycentric(
        rows.angles, rows.weights, gauss_latitudes(rings).angles,
        [](double t, double s) { return t == s ? kAtSource : 1 / std::tan((t - s) / 2); });
  });
}

/// A deep grid has too many rings for a list, and many tiles of one thread share each.
GaussNode fine_ring(Index count, Index k) {
  constexpr std::size_t kMostKept = 100'000;
  thread_local std::map<std::array<Index, 2>, GaussNode> known;
  if (known.size() > kMostKept) known.clear();
  const auto [entry, fresh] = known.try_emplace({count, k});
  if (fresh) entry->second = gauss_node(count, k);
  return entry->second;
}

/// The largest distance along a line across an axis, from its first point.
double spread(const Samples& samples, int axis, Index place) {
  const Grid& grid = samples.grid;
  double largest = 0;
  for (Index line = 0; line < grid.lines(axis); ++line) {
    largest = std::max(largest, length(samples.points[grid.node(axis, line, place)] -
                                       samples.points[grid.node(axis, 0, place)]));
  }
  return largest;
}

/// Whether a ring is narrower than the next, and only a few steps wide.
bool closes_at(const Samples& samples, Index ring, Index next) {
  const Index nu = samples.grid.nu;
  double step = 0;
  for (Index i = 0; i < nu; ++i)
    step = std::max(step, length(samples.points[i + nu * ring] - samples.points[i + nu * next]));
  return spread(samples, 1, ring) < std::min(3 * step, spread(samples, 1, next));
}

}  // namespace

Grid cover_of(const Grid& grid) {
  Grid cover = grid;
  if (std::exchange(cover.sphere, false)) cover.nv *= 2;
  return cover;
}

Field to_cover(const Field& values, const Grid& grid, bool odd) {
  if (!grid.sphere) return values;
  const Latitudes rings = gauss_latitudes(grid.nv);
  return cover_with(remembered({grid.nv, 0}, [&] { return polynomials_at_steps(rings); }),
                    rings.angles, values, grid, odd);
}

Vectors to_cover(const Vectors& values, const Grid& grid, bool odd) {
  if (!grid.sphere) return values;
  return map_coordinates(values, 3, [&](const Field& field) { return to_cover(field, grid, odd); });
}

std::vector<double> from_cover(std::vector<double> rows, const Grid& grid) {
  return grid.sphere ? waves_at_rings(2 * grid.nv, grid.nv)(rows) : std::move(rows);
}

Field from_cover(Field rows, const Grid& grid) {
  return grid.sphere ? to_rings(rows, 2 * grid.nv, grid.nv) : std::move(rows);
}

Field to_rings(const Field& rows, Index cover_rows, Index rings) {
  return waves_at_rings(cover_rows, rings)(rows);
}

Index distinct_lines(const Grid& grid, int axis) {
  if (axis == 0) return grid.nv + (grid.sphere ? 1 : 0);
  return std::min(grid.period_size().nu, grid.sphere && grid.nu % 2 == 0 ? grid.nu / 2 : grid.nu);
}

Row row_of(const Grid& grid, int depth, Index j) {
  const double fraction = 1 / static_cast<double>(Index{1} << depth);
  if (!grid.sphere) return {.place = fraction * static_cast<double>(j)};
  const GaussNode ring = depth == 0 ? gauss_nodes(grid.nv)[j] : fine_ring(grid.nv << depth, j);
  const double step = kPi / static_cast<double>(grid.nv);
  const double girth = std::sin(ring.angle);
  return {.place = ring.angle / step,
          .girth = girth,
          .weight = ring.weight / (fraction * step * girth)};
}

Row row_at(const Grid& grid, double place) {
  return {.place = place,
          .girth = grid.sphere ? std::sin(place * (kPi / static_cast<double>(grid.nv))) : 1};
}

std::vector<Place> poles_of(const Grid& grid) {
  if (!grid.sphere) return {};
  return {{0, 0}, {0, static_cast<double>(grid.nv)}};
}

bool has_few_rings(const Grid& grid) {
  constexpr Index kEnoughRings = 12;
  return grid.sphere && grid.nv < kEnoughRings;
}

double steps_between(const Grid& grid, Index a, Index b) {
  if (grid.sphere) {
    return length(direction_at(grid, grid.place_of(a)) - direction_at(grid, grid.place_of(b))) *
           static_cast<double>(std::min(grid.nv, grid.nu / 2)) / kPi;
  }
  const auto steps = [&](Index difference, Index count) {
    return grid.periodic ? std::min(std::abs(difference), count - std::abs(difference))
                         : std::abs(difference);
  };
  return static_cast<double>(std::max(steps(a % grid.nu - b % grid.nu, grid.nu),
                                      steps(a / grid.nu - b / grid.nu, grid.nv)));
}

Vec3 direction_at(const Grid& grid, Place place) {
  const double u = 2 * kPi * place[0] / static_cast<double>(grid.nu);
  const double v = kPi * place[1] / static_cast<double>(grid.nv);
  return {std::sin(v) * std::cos(u), std::sin(v) * std::sin(u), std::cos(v)};
}

std::vector<Vec3> directions_of(const Grid& grid) {
  Field around(grid.nu);
  for (Index i = 0; i < grid.nu; ++i)
    around[i] = std::polar(
        1.0, 2 * kPi * static_cast<double>(frequency(i, grid.nu)) / static_cast<double>(grid.nu));
  std::vector<Vec3> directions;
  directions.reserve(grid.nodes());
  for (const GaussNode& ring : gauss_nodes(grid.nv)) {
    const Complex down = std::polar(1.0, ring.angle);
    for (const Complex turn : around)
      directions.push_back({down.imag() * turn.real(), down.imag() * turn.imag(), down.real()});
  }
  return directions;
}

Place place_toward(const Grid& grid, const Vec3& direction) {
  const auto [x, y, z] = direction;
  return {std::atan2(y, x) / (2 * kPi) * static_cast<double>(grid.nu),
          std::atan2(std::hypot(x, y), z) / kPi * static_cast<double>(grid.nv)};
}

Place moved_on(const Grid& grid, Place start, Place move, double margin) {
  if (!grid.sphere) {
    for (int axis = 0; axis < grid.axes(); ++axis) {
      start[axis] += move[axis];
      if (!grid.periodic)
        start[axis] = std::clamp(start[axis], 0.0, static_cast<double>(grid.steps(axis)));
    }
    return start;
  }
  const auto rings = static_cast<double>(grid.nv);
  const double angle = 2 * kPi / static_cast<double>(grid.nu);
  const bool south = 2 * start[1] > rings;
  const double radius = south ? rings - start[1] : start[1];
  const Complex end(radius + (south ? -move[1] : move[1]), radius * move[0] * angle);
  // The margin never passes the first ring, which lies at 0.7 steps.
  const double distance = std::max(std::abs(end), std::min(margin * rings / kPi, 0.5));
  return {start[0] + std::arg(end) / angle, south ? rings - distance : distance};
}

bool has_poles(const Samples& samples, int axis) {
  const Index count = samples.grid.count(axis);
  return samples.grid.dimension == 3 && count > 2 &&
         std::max(spread(samples, axis, 0), spread(samples, axis, count - 1)) <
             1e-6 * spread(samples, axis, count / 2);
}

void move_to_rings(Samples& samples) {
  samples.grid.check();
  close_seams(samples);
  const Grid grid = samples.grid;
  const bool poles = has_poles(samples, 1);
  Grid rows = grid;
  if (poles) rows.nv -= 2;
  rows.check();
  Vectors given;
  for (Index node = 0; node < rows.nodes(); ++node)
    given.push_back(samples.points[node + (poles ? grid.nu : 0)]);

  std::vector readings{equal_latitudes(rows.nv, true)};
  if (!poles) readings = {gauss_latitudes(rows.nv), equal_latitudes(rows.nv, false), readings[0]};
  std::size_t best = 0;
  double least = std::numeric_limits<double>::infinity();
  Vectors cover;
  for (std::size_t k = 0; k < readings.size(); ++k) {
    const Barycentric polynomials = polynomials_at_steps(readings[k]);
    Vectors points = map_coordinates(given, 3, [&](const Field& field) {
      return cover_with(polynomials, readings[k].angles, field, rows, false);
    });
    const double roughness =
        spectrum_of(as_field(points, 3), cover_of(rows)).sum(1, [](double frequency) {
          return std::pow(frequency, 8);
        });
    if (!(roughness < least / 3)) continue;
    std::tie(best, least, cover) = std::tuple(k, roughness, std::move(points));
  }
  if (!poles && !(closes_at(samples, 0, 1) && closes_at(samples, grid.nv - 1, grid.nv - 2))) {
    throw InputError(
        "the sphere does not close at its poles; give rings from pole to pole, with the longitude "
        "running fastest");
  }
  if (!poles && best == 0) return;
  warn(
      "the points lie on equally spaced latitudes, and are moved to the {} Gauss-Legendre ones; "
      "densities and data belong to those nodes",
      grid.nv);
  samples.points = map_coordinates(
      cover, 3, [&](const Field& field) { return to_rings(field, 2 * rows.nv, grid.nv); });
  samples.tangents = {};
  samples.grid.spacing = {};
}

}  // namespace zq
