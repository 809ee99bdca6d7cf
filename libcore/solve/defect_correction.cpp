#include "solve/defect_correction.h"

#include "geometry/periods.h"
#include "solve/formulations.h"

namespace zq {
namespace {

double norm_of(const Field& field) {
  const double largest = largest_size(field);
  double sum = 0;
  for (const Complex value : field) sum += largest > 0 ? std::norm(value / largest) : 0;
  return largest * std::sqrt(sum);
}

Equation strict_equation(const std::shared_ptr<const Atlas>& atlas, const Regions& regions,
                         const Problem& problem, const BoundaryData& data,
                         const AccuracySettings& accuracy, double tolerance) {
  const Boundary& boundary = atlas->boundary;
  const CorrectionSettings rule =
      refined_settings(accuracy.correction, boundary.dimension(), tolerance);
  const SumSettings sum = accuracy.sum(tolerance);
  const auto without_rows = [&](const Layers& layers) {
    return Operator([=](const Field& unknown) {
      const Densities densities(atlas->boundary, layers(unknown), std::nullopt);
      const RefinedSum refined(atlas, densities, tolerance, rule);
      return all_periods(atlas->boundary,
                         refined.at({.nodes = period_nodes(atlas->boundary)}, sum).values);
    });
  };
  return make_equation(boundary, regions, problem, data, without_rows, sum);
}

}  // namespace

Defect correct_defects(const std::shared_ptr<const Atlas>& atlas, const Regions& regions,
                       const Problem& problem, const BoundaryData& data, Request request,
                       const AccurateSolveSettings& settings, double first, Solution& solution) {
  const Equation& rough = solution.equation.value();
  const double tolerance = settings.accuracy.tolerance;
  const Index targets = request.targets.size();
  request.targets =
      request.targets.select(every(std::max<Index>(ceil_div(targets, 128), 1), targets));
  const Evaluator sample(atlas, regions, request);
  const auto size_at_sample = [&](const Potential& potential) {
    return sample(potential, {.tolerance = 1e-2});
  };
  const double scale = size_at_sample(solution.potential).scale;
  const Potential known = rough.potential(Field(solution.density.size()));
  // Only inside, and with waves, can an equation be nearly singular. A small part of the residual
  // may then make most of the error.
  const bool resonant = has_waves(problem.pde) && problem.side == Side::interior;

  Defect defect;
  double previous = std::numeric_limits<double>::infinity();
  for (double pass = first;;) {
    pass = std::max(pass / 30, kLeastTolerance);
    const Equation strict = strict_equation(atlas, regions, problem, data, settings.accuracy, pass);
    const Field residual = plus(strict.right_side, -1, strict.matrix(solution.density));
    const double residual_norm = norm_of(residual);
    const double data_norm = std::max(norm_of(strict.right_side), 1e-300);
    const double loose =
        std::clamp(0.03 * tolerance * data_norm / (residual_norm + 1e-300), 1e-3, 0.03) *
        (resonant ? 1e-3 : 1);
    const GmresResult change =
        solve_equation(atlas->boundary, rough.matrix, residual, {loose, settings.max_iterations});
    solution.iterations += change.iterations;
    solution.density = plus(std::move(solution.density), 1, change.solution);

    const double in_density =
        largest_size(change.solution) / std::max(largest_size(solution.density), 1e-300);
    const double in_values =
        largest_size(size_at_sample(rough.potential(change.solution) - known).values);
    const double judged = sample.empty() ? in_density : in_values / scale;
    // A stricter rule is seldom worse, but round-off in the operator is the same under all.
    const bool stalled = !(judged < previous / 3);
    // A change as large as the solution says only that no digit is right.
    const double left = judged > 0.1 ? 5 : stalled ? 1 : 0.35;
    const double cause = residual_norm / std::max(data_norm, norm_of(solution.density));
    defect.gain = std::max(defect.gain, cause > 0 ? judged / cause : 0);
    const double round_off = 2e-15 * defect.gain;
    defect.in_values = left * in_values + round_off * scale;
    defect.in_density = left * in_density + round_off;
    if (left * judged < tolerance / 2 || stalled) {
      solution.potential = strict.potential(solution.density);
      return defect;
    }
    previous = judged;
  }
}

}  // namespace zq
