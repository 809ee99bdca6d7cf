#include "solve/solve.h"

#include "geometry/periods.h"
#include "solve/boundary_data.h"
#include "solve/formulations.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/messages.h"

namespace zq {

Solution solve(const Boundary& boundary, const Regions& regions, const Problem& problem,
               const BoundaryData& data, const SolveSettings& settings) {
  if (first_non_finite(data.values) >= 0)
    throw NotReached("the boundary data overflow double precision; rescale the problem");
  if (!data.net_strength.empty() && !problem.may_grow(boundary.dimension())) {
    throw InputError("{} is for Laplace and Stokes problems outside a curve",
                     Setting::net_strength);
  }
  Solution solution;
  solution.formulation =
      formulation_name(chosen_formulation(problem, boundary.dimension(), boundary.has_sphere()));
  check_compatibility(boundary, regions, problem, data);
  const auto with_rows = [&](const Layers& layers) {
    auto sum = std::make_shared<const CorrectedSum>(boundary, layers.kernels(), settings.operators);
    solution.correction_seconds += sum->correction_seconds();
    solution.refined_rows = std::max(solution.refined_rows, sum->refined_rows());
    return at_nodes(layers, std::move(sum));
  };
  const Equation& equation = solution.equation.emplace(
      make_equation(boundary, regions, problem, data, with_rows, settings.operators.sum));

  const Stopwatch watch;
  GmresResult result =
      solve_equation(boundary, equation.matrix, equation.right_side, settings.gmres);
  solution.gmres_seconds = watch.seconds();
  const double gain = largest_size(result.solution) / largest_size(equation.right_side);
  if (problem.pde == Pde::helmholtz && problem.side == Side::interior && gain > 1e4 &&
      !settings.operators.correction.tolerance) {
    warn(
        "the density is {:.1e} times the data: the wavenumber is near a resonance of the interior, "
        "and as many digits are lost",
        gain);
  }
  solution.potential = equation.potential(result.solution);
  solution.density = std::move(result.solution);
  solution.iterations = result.iterations;
  solution.residual = result.residual;
  return solution;
}

GmresResult solve_equation(const Boundary& boundary, const Operator& matrix,
                           const Field& right_side, const GmresSettings& settings) {
  const Operator folded(
      [&](const Field& x) { return first_period(boundary, matrix(all_periods(boundary, x))); });
  GmresResult result =
      blaming(fmt::format("iterating, since GMRES keeps a vector for each step; use fewer nodes, "
                          "or a {} that takes fewer steps",
                          Setting::formulation),
              [&] { return gmres(folded, first_period(boundary, right_side), settings); });
  result.solution = all_periods(boundary, std::move(result.solution));
  return result;
}

}  // namespace zq
