#include "physics/virtual_casing.h"

#include "geometry/periods.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// In a period.
constexpr Index kMostCasingNodes = Index{1} << 20;

/// Of the tolerance: what the grid may lose of the currents along each axis, and a normal part that
/// is left out.
constexpr double kGridShare = 1.0 / 30;
constexpr double kNeglectedShare = 1e-3;

/// n . B and n x B.
std::array<Field, 2> sources_of_field(const Body& body, const Field& field) {
  std::array sources{Field(body.nodes()), Field(field.size())};
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 b{field[3 * node].real(), field[3 * node + 1].real(), field[3 * node + 2].real()};
    sources[0][node] = dot(body.normals()[node], b);
    std::ranges::copy(cross(body.normals()[node], b), sources[1].begin() + 3 * node);
  }
  return sources;
}

Field field_on(const Body& body, const ToroidalSeries& components, double shift) {
  const Grid& grid = body.grid();
  const Index columns = grid.period_size().nu;
  Field period(3 * columns * grid.nv);
  parallel_for(columns, [&](Index i) {
    const auto line = components.at(shift + static_cast<double>(i) * grid.spacing[0]);
    for (Index j = 0; j < grid.nv; ++j) {
      const auto [along, across] = line(static_cast<double>(j) * grid.spacing[1]);
      const Index node = i + grid.nu * j;
      std::ranges::copy(
          along.value * body.tangents(0)[node] + across.value * body.tangents(1)[node],
          period.begin() + 3 * (i + columns * j));
    }
  });
  return all_periods(body, std::move(period));
}

/// The highest n and m with a coefficient.
std::array<Index, 2> highest_modes(const ToroidalSeries& series) {
  std::array<Index, 2> highest{};
  for (const BoundaryMode& mode : series.modes) {
    if (mode.r_cos != 0 || mode.r_sin != 0 || mode.z_cos != 0 || mode.z_sin != 0)
      highest = {std::max<Index>(highest[0], std::abs(mode.n)),
                 std::max<Index>(highest[1], std::abs(mode.m))};
  }
  return highest;
}

}  // namespace

VirtualCasing::VirtualCasing(const Equilibrium& equilibrium, Size size, bool half_period,
                             double tolerance) {
  const Index periods = equilibrium.boundary.periods;
  const Size period{size.nu * (half_period ? 2 : 1), size.nv};
  const double shift = half_period ? kPi / static_cast<double>(period.nu * periods) : 0;
  Shape shape = toroidal_boundary(equilibrium.boundary).shifted(shift);
  shape.take_period(0);
  const auto sample = [&](Size finer) {
    Body body = shape.discretize(finer);
    Field field = field_on(body, equilibrium.field, shift);
    return std::pair(std::move(body), std::move(field));
  };
  // No mode of the field itself may alias, or the spectra would not show what is missing.
  const std::array own = highest_modes(equilibrium.boundary);
  const std::array field = highest_modes(equilibrium.field);
  choose_grid(sample, period,
              {2 * (own[0] + field[0]) + ceil_div(24, periods), 2 * (own[1] + field[1]) + 2},
              size.nu, tolerance);
}

VirtualCasing::VirtualCasing(const Boundary& boundary, const Field& field, double tolerance) {
  const Body& own = boundary.bodies().front();
  if (boundary.bodies().size() > 1 || own.dimension() != 3 || !own.closed() || own.grid().sphere)
    throw InputError("virtual casing needs one closed surface of a torus's kind");
  const BodyData given(own, field, false, std::nullopt);
  const auto sample = [&](Size finer) {
    Body body = finer == own.grid().period_size()
                    ? own
                    : own.resampled(own.grid().resized({finer.nu * own.grid().periods, finer.nv}));
    Field values = given.on(body);
    return std::pair(std::move(body), std::move(values));
  };
  const double size = largest_size(field);
  inherent_ = {
      .data = size * given.spectrum().lost(),
      .shape = size * error_of_shape(own),
      .findings = {.transposed = given.spectrum().lost() > tolerance && given.looks_transposed()}};
  choose_grid(sample, own.grid().period_size(), {}, own.grid().period_size().nu,
              std::max(tolerance, size > 0 ? inherent_.total() / size : 0));
}

void VirtualCasing::choose_grid(const Sampler& sample, Size size, std::array<Index, 2> least,
                                Index columns, double tolerance) {
  std::array factors{std::max<Index>(ceil_div(least[0], size.nu), 1),
                     std::max<Index>(ceil_div(least[1], size.nv), 1)};
  for (;;) {
    auto [body, field] = sample({size.nu * factors[0], size.nv * factors[1]});
    const Spectrum spectrum =
        BodyData(body, sources_of_field(body, field)[1], true, std::nullopt).spectrum();
    std::array next = factors;
    for (int axis = 0; axis < 2; ++axis) {
      if (spectrum.tails[axis].lost() > std::max(kGridShare * tolerance, Goal::kLeastTolerance))
        next[axis] += ceil_div(next[axis], 3);
    }
    if (next != factors && size.nu * next[0] * size.nv * next[1] <= kMostCasingNodes) {
      factors = next;
      continue;
    }
    for (Index k = 0; k < columns * size.nv; ++k)
      nodes_.push_back(k % columns * factors[0] + body.grid().nu * factors[1] * (k / columns));
    atlas_ = std::make_shared<Atlas>(std::move(body));
    total_ = std::move(field);
    return;
  }
}

// curl S[n x B] - grad S[n . B] is the plasma's part outside, and minus the external part inside.
Evaluation VirtualCasing::casing(const Places& places, Goal goal) const {
  const std::array sources = sources_of_field(boundary().bodies().front(), total_);
  goal.least_scale = largest_size(total_);
  // On a flux surface, n . B is only round-off.
  const double neglected = largest_size(sources[0]);
  const bool normal_part = neglected > kNeglectedShare * goal.tolerance * goal.least_scale;
  if (normal_part) goal.tolerance /= 2;
  const auto field_of = [&](const std::string& name, const Field& density) {
    return apply_kernel(atlas_, make_kernels({name}, 3, {})[0], density, places, goal);
  };
  Evaluation found = field_of("biot-savart", sources[1]);
  if (found.budgets.empty()) return found;
  Budget& budget = found.budgets[0];
  if (normal_part) {
    const Evaluation gradient = field_of("laplace-gradient", sources[0]);
    found.values.add(-1, gradient.values);
    budget.add(gradient.budgets[0]);
  } else {
    budget.data += neglected;
  }
  budget.add(inherent_);
  return found;
}

Evaluation VirtualCasing::at_nodes(Part part, const std::vector<Index>& nodes,
                                   const Goal& goal) const {
  Evaluation found = casing({.nodes = nodes}, goal);
  found.values = plus(scaled(0.5, selected(total_, 3, nodes)), part == Part::plasma ? 1 : -1,
                      found.values.values);
  return found;
}

Evaluation VirtualCasing::at_targets(Part part, const Vectors& targets, const Goal& goal) const {
  const int side = part == Part::plasma ? 1 : -1;
  Evaluation found = casing({.points = {targets, {}}, .sides = {side}}, goal);
  found.values = scaled(side, std::move(found.values.values));
  return found;
}

}  // namespace zq
