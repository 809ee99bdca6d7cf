#include "accuracy/graded_values.h"

#include "accuracy/sample.h"
#include "accuracy/sizes.h"
#include "operators/graded_sum.h"

namespace zq {
namespace {

/// A correction is the difference of sums over some hundred quadrature points, whose round-off is
/// up to this many times that of its own size, as Gauss's law shows at all nodes of a polygon.
constexpr double kCorrectionRoundings = 30;
/// The goal's tolerance over that of the sums, which cost little on curves.
constexpr double kSumsBelowGoal = 1e3;

}  // namespace

// The sample favours the places with the shortest steps beside them, where rows differ most.
Evaluation evaluate_graded(const std::shared_ptr<const Atlas>& atlas, const Potential& potential,
                           const Places& places, const Goal& goal) {
  const Boundary& boundary = atlas->boundary;
  const GradedValues own = graded_sum(GradedRule(atlas, potential.kernels), potential, places,
                                      goal.sums(goal.tolerance / kSumsBelowGoal, 2));
  std::vector<double> suspicion(own.corrected.begin(), own.corrected.end());
  for (std::size_t k = 0; k < places.nodes.size(); ++k)
    suspicion[k] /= boundary.weights()[places.nodes[k]];
  const std::vector<Index> sample = sample_of(suspicion);
  const std::vector<double> errors =
      differences(rows_at(own.values, potential.kernels[0].signature.rows, sample),
                  graded_sum(GradedRule(atlas, potential.kernels, true), potential,
                             places.select(sample), {Summation::direct})
                      .values);
  Evaluation found{{own.values.count, shifted(own.values.values, potential.constant.values)}, {}};
  const std::vector<double> largest = found.values.largest_sizes();
  for (const Sizes& sizes :
       Exposure(*atlas, places, wavenumber_of(potential.kernels)).sizes(boundary, potential)) {
    const std::size_t c = found.budgets.size();
    const double terms = sizes.largest_terms + kCorrectionRoundings * own.corrections[c];
    found.budgets.push_back({.rule = beyond_sample(std::ssize(sample), places.size()) * errors[c],
                             .shape = sizes.shape,
                             .round_off = kTermRoundOff * terms + sizes.coordinates,
                             .size = std::max(largest[c], goal.least_scale),
                             .terms = sizes.terms,
                             .refined_rows = std::ranges::count(own.corrected, 1),
                             .findings = {.coordinates = sizes.coordinates}});
  }
  return found;
}

// A density that is rough also turns into long waves, which any target sees: by the square of the
// share that is lost.
Evaluation apply_graded(const std::shared_ptr<const Atlas>& atlas, const Kernel& kernel,
                        const Columns& density, const Places& places, const Goal& goal) {
  const Boundary& boundary = atlas->boundary;
  Evaluation found = evaluate_graded(atlas, {{kernel}, {density}}, places, goal);
  const Potential errors{{kernel}, {likely_local_errors(boundary, density)}};
  const std::vector<double> effects =
      graded_sum(GradedRule(atlas, {kernel}), errors, places, {}).values.largest_sizes();
  const std::vector<Sizes> lost =
      Exposure(*atlas, places, kernel.wavenumber).sizes(boundary, errors);
  for (std::size_t c = 0; c < effects.size(); ++c) {
    Budget& budget = found.budgets[c];
    budget.data =
        effects[c] + (budget.terms > 0 ? lost[c].terms * (lost[c].terms / budget.terms) : 0);
  }
  return found;
}

Columns likely_local_errors(const Boundary& boundary, const Columns& field) {
  Columns errors(field.count, {});
  for (std::size_t b = 0; b < boundary.bodies().size(); ++b)
    append(errors.values,
           likely_local_error(boundary.bodies()[b], part_of(field.values, boundary, b)));
  return errors;
}

}  // namespace zq
