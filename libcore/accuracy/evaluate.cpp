#include "accuracy/evaluate.h"

#include "accuracy/sample.h"
#include "accuracy/tightening.h"
#include "correction/fixed/grid_checks.h"
#include "correction/numerators.h"
#include "correction/offer.h"
#include "geometry/symmetry/periods.h"
#include "operators/corrected_sum.h"
#include "support/fields.h"

namespace zq {
namespace {

/// The goal's tolerance over the first rule's. `bench rule` finds errors of up to 2.5 times the
/// rule's tolerance at nodes, and 5.7 times elsewhere.
constexpr double kMarginAtNodes = 4;
constexpr double kMarginAtPoints = 10;
/// A rule aims no lower than this share of what the data and the shape have lost anyway. Those are
/// bounds, which may be a hundred times too large.
constexpr double kShareOfLostDigits = 1e-3;
/// A rule for sizes alone, and the loosest that lost digits can call for.
constexpr double kRoughly = 1e-3;
constexpr double kLoosestUseful = 1e-4;
/// Beyond this many places, a few of them first show how much the terms cancel.
constexpr Index kPilotFrom = 200;
constexpr Index kPilotPlaces = 7;
/// An error below this share of the wanted one is bounded, and not measured.
constexpr double kNegligibleShare = 0.1;
/// A graded row is the difference of sums over some hundred quadrature points, whose round-off is
/// up to this many times that of its own size, as Gauss's law shows at all nodes of a polygon.
constexpr double kGradedRoundings = 30;

std::optional<ZetaChoice> last_level_for(const Atlas& atlas, const Places& places,
                                         const ZetaChoice& rule, double tolerance) {
  if (places.nodes.empty()) return std::nullopt;
  return refined_choice(RuleOffer(atlas.boundary).graded ? ZetaChoice() : rule,
                        atlas.boundary.dimension(), tolerance);
}

Columns with_constant(Columns values, const Columns& constant) {
  values.values = shifted(std::move(values.values), constant.values);
  return values;
}

/// Indices of the nodes where errors of the densities should show most. Short waves act locally,
/// and more strongly where the boundary bends.
std::vector<Index> most_exposed(const Boundary& boundary, const Potential& errors,
                                const std::vector<Index>& nodes) {
  std::vector<double> sizes(nodes.size());
  for (const Columns& error : errors.densities) {
    const Index width = std::ssize(error.values) / boundary.nodes();
    for (Index k = 0; k < std::ssize(nodes) * width; ++k)
      sizes[k / width] += std::abs(error.values[nodes[k / width] * width + k % width]);
  }
  std::vector<Index> largest = sample_of(sizes);
  const std::vector<double> bends = bends_of(boundary);
  for (std::size_t k = 0; k < nodes.size(); ++k) sizes[k] *= bends[nodes[k]];
  std::vector<Index> both;
  std::ranges::set_union(largest, sample_of(sizes), std::back_inserter(both));
  return both;
}

/// The rule's tolerance is relative to the terms, which are about twice the values unless they
/// cancel. Returns by how much more they cancel, as a few of the places show it.
double cancellation(const RefinedSum& sum, const Potential& potential, const Places& places,
                    const std::vector<Sizes>& sizes, const Goal& goal) {
  const Places few = places.select(every(places.size() / kPilotPlaces + 1, places.size()));
  const std::vector<double> largest =
      with_constant(sum.at(few, {Summation::direct}).values, potential.constant).largest_sizes();
  double worst = 1;
  for (std::size_t c = 0; c < sizes.size(); ++c) {
    const double size = std::max(largest[c], goal.least_scale);
    if (size > goal.tolerance * sizes[c].terms)
      worst = std::max(worst, sizes[c].largest_terms / (2 * size));
  }
  return worst;
}

Evaluation measured(const Boundary& boundary, const RefinedSum& sum, const Potential& potential,
                    const Places& places, const std::vector<Sizes>& sizes, const Goal& goal,
                    double tolerance) {
  const RefinedSum::Result result =
      sum.at(places, goal.sums(tolerance, potential.kernels.front().dimension));
  // What both rules leave to the plain sum is only known to meet the stricter one's tolerance.
  const double unseen = result.unfinished + tolerance / kStricter;
  const std::vector<Index> sample =
      sample_of(result.suspicion, result.depths,
                !places.nodes.empty() && needs_wide_sample(boundary, goal.rule, potential.kernels));
  const Places checked = places.select(sample);
  const Columns own = rows_at(result.values, potential.kernels[0].signature.rows, sample);
  const Columns direct = result.fast ? sum.at(checked, {Summation::direct}).values : own;
  const std::vector<double> of_sums = differences(own, direct);
  const std::vector<double> of_rule = differences(sum.strictly_at(checked), direct);
  const double beyond = beyond_sample(checked.size(), places.size());

  Evaluation found{with_constant(result.values, potential.constant), {}};
  for (const double largest : found.values.largest_sizes()) {
    const std::size_t c = found.budgets.size();
    const double round_off = kTermRoundOff * (result.noise * sizes[c].largest_terms +
                                              kGradedRoundings * result.graded_sizes[c]);
    found.budgets.push_back({.rule = beyond * of_rule[c] + unseen * sizes[c].terms,
                             .sums = beyond * of_sums[c],
                             .shape = sizes[c].shape,
                             .round_off = round_off + sizes[c].coordinates,
                             .size = std::max(largest, goal.least_scale),
                             .terms = sizes[c].terms,
                             .refined_rows = std::ranges::count(result.refined, 1),
                             .findings = {.coordinates = sizes[c].coordinates}});
  }
  return found;
}

// Local polynomials have no spectrum to bound their error by. What makes a density rough also turns
// it into long waves, which any target sees: by the square of the share that is lost.
std::vector<double> effect_beside_corners(const std::shared_ptr<const Atlas>& atlas,
                                          const Exposure& exposure, const Densities& densities,
                                          const Places& places, const std::vector<Sizes>& sizes) {
  const Potential errors = densities.errors();
  std::vector<double> effects = rough_sizes(atlas, errors, places);
  const std::vector<Sizes> lost = exposure.sizes(atlas->boundary, errors);
  for (std::size_t c = 0; c < effects.size(); ++c) {
    if (sizes[c].terms > 0) effects[c] += lost[c].terms * (lost[c].terms / sizes[c].terms);
  }
  return effects;
}

/// In the way that suits the density. The other way takes a finer grid, which on a sphere lacks the
/// nodes, and `power` has values only there. So its rule takes the density's way instead.
Densities interpolated(const Boundary& boundary, Potential& potential, double tolerance) {
  Densities densities(boundary, potential, tolerance);
  Kernel& kernel = potential.kernels[0];
  if (kernel.signature.pde != Pde::none || RuleOffer(boundary).nested) return densities;
  kernel.other_integrand =
      std::ranges::any_of(densities.bodies, [](const auto& own) { return !own[0].as_asked(); });
  return {boundary, potential, std::nullopt};
}

}  // namespace

Evaluation evaluate(const std::shared_ptr<const Atlas>& atlas, const Potential& potential,
                    const Densities& densities, const Places& places, const Goal& goal) {
  if (places.size() == 0) return {{potential.columns(), {}}, {}};
  const Complex wavenumber = wavenumber_of(potential.kernels);
  if (!places.nodes.empty()) check_wavelengths(atlas->boundary, wavenumber);
  const std::vector<Sizes> sizes =
      Exposure(*atlas, places, wavenumber).sizes(atlas->boundary, potential, &densities);
  double useful = kLoosestUseful;
  for (const Sizes& each : sizes) {
    if (each.terms > 0)
      useful = std::min(useful, kShareOfLostDigits * (each.resolution + each.shape) / each.terms);
  }
  // The spectra cover all columns together, and so tell nothing of the smoothest.
  if (sizes.size() > 1) useful = 0;
  useful = std::max(useful, Goal::kLeastTolerance);
  Goal own = goal;
  own.loosest_pass = std::max(goal.loosest_pass, useful);
  const double margin = places.nodes.empty() ? kMarginAtPoints : kMarginAtNodes;
  double first = std::max(std::min(goal.tolerance / margin, goal.loosest_pass), useful);
  const auto last_level = last_level_for(*atlas, places, goal.rule, goal.tolerance);
  std::optional<RefinedSum> sum(std::in_place, atlas, densities, first, last_level);
  if (places.size() > kPilotFrom && first > useful) {
    first = std::max(first / cancellation(*sum, potential, places, sizes, goal), useful);
    sum->tighten(first);
  }
  return tightened(own, first, [&](double tolerance) {
    if (tolerance < first) sum.emplace(atlas, densities, tolerance, last_level);
    return measured(atlas->boundary, *sum, potential, places, sizes, goal, tolerance);
  });
}

std::vector<double> rough_sizes(const std::shared_ptr<const Atlas>& atlas,
                                const Potential& potential, const Places& places) {
  const RefinedSum sum(atlas, Densities(atlas->boundary, potential, std::nullopt), kRoughly,
                       last_level_for(*atlas, places, Goal().rule, kRoughly));
  return with_constant(sum.at(places, {Summation::automatic, kRoughly}).values, potential.constant)
      .largest_sizes();
}

std::vector<double> effect_of_resolution(const std::shared_ptr<const Atlas>& atlas,
                                         const Potential& potential, const Densities& densities,
                                         const Places& places,
                                         const std::vector<double>& negligible) {
  // The most by which all nodes have exceeded the most exposed, on the tests' stellarators.
  constexpr double kBeyondExposed = 5;
  const auto small = [&](const std::vector<double>& effects) {
    return std::ranges::equal(effects, negligible, std::less_equal());
  };
  const Exposure exposure(*atlas, places, wavenumber_of(potential.kernels));
  const std::vector<Sizes> sizes = exposure.sizes(atlas->boundary, potential, &densities);
  if (RuleOffer(atlas->boundary).graded)
    return effect_beside_corners(atlas, exposure, densities, places, sizes);
  std::vector<double> bounds(sizes.size());
  std::ranges::transform(sizes, bounds.begin(), &Sizes::resolution);
  if (small(bounds)) return bounds;
  const Potential errors = densities.errors();
  if (std::ssize(places.nodes) > kPilotFrom) {
    std::vector<double> effects = rough_sizes(
        atlas, errors, places.select(most_exposed(atlas->boundary, errors, places.nodes)));
    for (double& effect : effects) effect *= kBeyondExposed;
    if (small(effects)) return effects;
  }
  std::ranges::transform(bounds, rough_sizes(atlas, errors, places), bounds.begin(),
                         [](double bound, double effect) { return std::min(bound, effect); });
  return bounds;
}

std::vector<double> negligible_errors(const Budgets& budgets, double tolerance) {
  std::vector<double> errors;
  for (const Budget& budget : budgets)
    errors.push_back(kNegligibleShare * budget.wanted(tolerance));
  return errors;
}

Evaluation apply_kernel(const std::shared_ptr<const Atlas>& atlas, const Kernel& kernel,
                        const Columns& density, const Places& places, const Goal& goal) {
  // A density is interpolated in the other way if the first loses this share of the tolerance.
  constexpr double kInterpolationShare = 1e-2;
  if (!goal.has_digits() && !places.nodes.empty()) {
    OperatorSettings settings{{.choice = goal.rule, .observer = goal.observer},
                              goal.sums(goal.tolerance, kernel.dimension)};
    settings.sum.columns = density.count;
    return {CorrectedSum(atlas->boundary, {kernel}, settings, places.nodes).apply(density), {}};
  }
  // A sphere keeps its own grid for a numerator, so what that grid aliases of it is lost.
  double aliased = 0;
  for (const Body& body : atlas->boundary.bodies()) {
    if (!body.grid().nests())
      aliased = std::max(aliased, numerator_spectrum(body, kernel).aliased());
  }
  // Users' columns may differ in the way that suits them, so each goes alone.
  std::vector<Field> values;
  Budgets budgets;
  for (Field& column : density.split()) {
    Potential potential{{kernel}, {std::move(column)}};
    const Densities densities =
        interpolated(atlas->boundary, potential, kInterpolationShare * goal.tolerance);
    Evaluation found = evaluate(atlas, potential, densities, places, goal);
    values.push_back(std::move(found.values.values));
    if (found.budgets.empty()) continue;
    Budget& budget = budgets.emplace_back(found.budgets[0]);
    budget.data = effect_of_resolution(atlas, potential, densities, places,
                                       negligible_errors(found.budgets, goal.tolerance))[0] +
                  aliased * budget.terms;
  }
  return {Columns::of(values), budgets};
}

// Gauss's law is off by whole numbers at the nodes that lie within another part of the shape.
bool crosses_itself(const Body& body) {
  const Boundary boundary(body);
  const Potential gauss{
      {make_kernel(Pde::laplace, "dlp", body.dimension())}, {Field(body.nodes(), 1.0)}, Field{0.5}};
  return rough_sizes(atlas_of(boundary), gauss, {.nodes = period_nodes(boundary)})[0] > 0.25;
}

}  // namespace zq
