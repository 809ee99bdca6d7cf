#include "physics/virtual_casing.h"

#include "geometry/interpolation/interpolation.h"
#include "geometry/interpolation/mode_filter.h"
#include "geometry/symmetry/periods.h"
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
/// In radians over the thickness: the waves of up to two turns about a round tube.
constexpr double kLongWaves = 3.5;
/// A derivative raises the last modes over the first by about their number.
constexpr double kGradientGain = 100;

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

/// The derivatives of a real vector field in the two parameters.
std::array<Vectors, 2> parameter_slopes(const Body& body, const Field& field) {
  Vectors vectors(body.nodes());
  for (Index k = 0; k < std::ssize(field); ++k) vectors.axis[k % 3][k / 3] = field[k].real();
  return {differentiate(vectors, body.grid(), 0), differentiate(vectors, body.grid(), 1)};
}

/// Along each axis, a current and then a charge.
constexpr Index kSourcesAnAxis = 4;

/// By parts, the casing's derivative along axis k is that of the current n x d_k B - n_k curl B and
/// the charge n . d_k B - n_k div B. These have only derivatives along the surface, and times the
/// area they are as smooth as B and the shape.
Columns gradient_sources(const Body& body, const Field& field) {
  const std::array slopes = parameter_slopes(body, field);
  Columns sources = Columns::zeros(body.nodes(), 3 * kSourcesAnAxis);
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 du = body.tangents(0)[node];
    const Vec3 dv = body.tangents(1)[node];
    const double inverse_area = 1 / dot(cross(du, dv), body.normals()[node]);
    for (int k = 0; k < 3; ++k) {
      Vec3 axis{};
      axis[k] = inverse_area;
      const Vec3 first = cross(dv, axis);
      const Vec3 second = cross(axis, du);
      Complex* const own = sources.row(node) + k * kSourcesAnAxis;
      std::ranges::copy(cross(slopes[0][node], first) + cross(slopes[1][node], second), own);
      own[3] = -dot(first, slopes[0][node]) - dot(second, slopes[1][node]);
    }
  }
  return sources;
}

/// From the gradients of those sources' single layers: curl S[current] - grad S[charge].
Field gradient_of_casing(const Columns& layers) {
  Field gradient(3 * layers.rows());
  for (Index place = 0; place < layers.rows(); place += 3) {
    for (Index n = 0; n < 9; ++n) {
      const auto [i, k] = std::div(n, Index{3});
      const auto slope = [&, first = k * kSourcesAnAxis](Index along, Index source) {
        return layers.row(place + along % 3)[first + source];
      };
      gradient[3 * place + n] = slope(i + 1, (i + 2) % 3) - slope(i + 2, (i + 1) % 3) - slope(i, 3);
    }
  }
  return gradient;
}

/// That casing's jump across the surface at some nodes, as if the gradient of each single layer
/// were -n times its source.
Field gradient_jump(const Body& body, const Columns& sources, const std::vector<Index>& nodes) {
  Columns layers(sources.count, {});
  for (const Index node : nodes) {
    for (const double normal : body.normals()[node])
      append(layers.values, scaled(-normal, sources.rows_in({node, node + 1}).values));
  }
  return gradient_of_casing(layers);
}

/// What a derivative multiplies the grid's shortest waves by.
double shortest_wavenumber(const Body& body, int axis) {
  double step = body.longest_step(axis);
  for (Index node = 0; node < body.nodes(); ++node)
    step = std::min(step, length(body.step(axis, node)));
  return kPi / step;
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
                             Quantity quantity, double tolerance)
    : quantity_(quantity) {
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

VirtualCasing::VirtualCasing(const Boundary& boundary, const Field& field, Quantity quantity,
                             double tolerance)
    : quantity_(quantity) {
  const Body& own = boundary.bodies().front();
  if (boundary.bodies().size() > 1 || own.dimension() != 3 || !own.grid().has_spectra() ||
      !own.grid().wraps(1))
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
  inherent_ = {.data = size * given.spectrum().lost(), .shape = size * error_of_shape(own)};
  choose_grid(sample, own.grid().period_size(), {}, own.grid().period_size().nu,
              std::max(tolerance, size > 0 ? inherent_.total() / size : 0));
  if (quantity == Quantity::field) return;
  inherent_.data = 0;
  for (int axis = 0; axis < 2; ++axis)
    inherent_.data += size * given.spectrum().tails[axis].lost() * shortest_wavenumber(own, axis);
  inherent_.shape *= std::max(shortest_wavenumber(own, 0), shortest_wavenumber(own, 1));
}

void VirtualCasing::choose_grid(const Sampler& sample, Size size, std::array<Index, 2> least,
                                Index columns, double tolerance) {
  std::array factors{std::max<Index>(ceil_div(least[0], size.nu), 1),
                     std::max<Index>(ceil_div(least[1], size.nv), 1)};
  const double share = quantity_ == Quantity::field ? kGridShare : kGridShare / kGradientGain;
  for (;;) {
    auto [body, field] = sample({size.nu * factors[0], size.nv * factors[1]});
    const Spectrum spectrum =
        BodyData(body, sources_of_field(body, field)[1], true, std::nullopt).spectrum();
    std::array next = factors;
    for (int axis = 0; axis < 2; ++axis) {
      if (spectrum.tails[axis].lost() > std::max(share * tolerance, Goal::kLeastTolerance))
        next[axis] += ceil_div(next[axis], 3);
    }
    if (next != factors && size.nu * next[0] * size.nv * next[1] <= kMostCasingNodes) {
      factors = next;
      continue;
    }
    for (Index k = 0; k < columns * size.nv; ++k)
      nodes_.push_back(k % columns * factors[0] + body.grid().nu * factors[1] * (k / columns));
    if (quantity_ == Quantity::gradient) sources_ = gradient_sources(body, field);
    atlas_ = atlas_of(std::move(body));
    total_ = std::move(field);
    return;
  }
}

// curl S[n x B] - grad S[n . B] is the plasma's part outside, and minus the external part inside.
Evaluation VirtualCasing::casing(const Places& places, Goal goal) const {
  if (quantity_ == Quantity::gradient) return casing_gradient(places, std::move(goal));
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

// All twelve sources share one pass, and each result is a sum of three.
Evaluation VirtualCasing::casing_gradient(const Places& places, Goal goal) const {
  constexpr double kTerms = 3;
  goal.least_scale = std::max(largest_size(sources_.values),
                              largest_size(total_) / atlas_->charts.front().ball().radius);
  goal.tolerance /= kTerms;
  const Potential potential{{make_kernel(Pde::laplace, "gradient", 3)}, {sources_}};
  const Densities densities(boundary(), potential, std::nullopt);
  const Evaluation layers = evaluate(atlas_, potential, densities, places, goal);
  Evaluation found{gradient_of_casing(layers.values), {}};
  if (layers.budgets.empty()) return found;
  Budget worst = layers.budgets[worst_of(layers.budgets, goal.tolerance)];
  worst.data = std::ranges::max(effect_of_resolution(
      atlas_, potential, densities, places, negligible_errors(layers.budgets, goal.tolerance)));
  Budget& budget = found.budgets.emplace_back(worst);
  for (const Budget::Part part : Budget::kParts) budget.*part *= kTerms;
  budget.add(inherent_);
  return found;
}

// The current's divergence is n . curl B. A mode of that over its wavenumber is the field that it
// adds.
VirtualCasing::Defect VirtualCasing::current_defect() const {
  const Body& body = boundary().bodies().front();
  const std::array slopes = parameter_slopes(body, total_);
  Field leak(body.nodes());
  for (Index node = 0; node < body.nodes(); ++node) {
    leak[node] = (dot(slopes[0][node], body.tangents(1)[node]) -
                  dot(slopes[1][node], body.tangents(0)[node])) *
                 body.grid().spacing[0] * body.grid().spacing[1];
  }
  const double size = largest_size(total_);
  const auto share_below = [&](double most) {
    const ModeFilter integral(body, [&](double wavenumber) {
      return wavenumber > 0 && wavenumber < most ? 1 / wavenumber : 0;
    });
    return size > 0 ? largest_size(integral(leak)) / size : 0;
  };
  return {share_below(std::numeric_limits<double>::infinity()),
          share_below(kLongWaves / atlas_->charts.front().thickness())};
}

Evaluation VirtualCasing::at_nodes(Part part, const std::vector<Index>& nodes,
                                   const Goal& goal) const {
  Evaluation found = casing({.nodes = nodes}, goal);
  Field jump = quantity_ == Quantity::field
                   ? selected(total_, 3, nodes)
                   : gradient_jump(boundary().bodies().front(), sources_, nodes);
  found.values =
      plus(scaled(0.5, std::move(jump)), part == Part::plasma ? 1 : -1, found.values.values);
  return found;
}

Evaluation VirtualCasing::at_targets(Part part, const Vectors& targets, const Goal& goal) const {
  const int side = part == Part::plasma ? 1 : -1;
  Evaluation found = casing({.points = {targets, {}}, .sides = {side}}, goal);
  found.values = scaled(side, std::move(found.values.values));
  return found;
}

}  // namespace zq
