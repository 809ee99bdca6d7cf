#include "solve/equations/formulations.h"

#include "support/error.h"
#include "support/messages.h"

namespace zq {

std::vector<Formulation> formulations_for(const Problem& problem, int dimension, bool has_sphere) {
  std::vector<Formulation> suitable;
  if (problem.pde == Pde::laplace) suitable = laplace_formulations(problem, dimension);
  if (problem.pde == Pde::helmholtz) suitable = helmholtz_formulations(problem, has_sphere);
  if (problem.pde == Pde::stokes) suitable = stokes_formulations(problem, dimension);
  if (problem.mixed())
    suitable = problem.pde == Pde::maxwell ? maxwell_formulations() : mixed_formulations(problem);
  if (problem.floating) suitable = floating_formulations();
  if (suitable.empty()) {
    throw InputError(
        "there is no solver for the {} {} problem; choose laplace or helmholtz, or stokes with "
        "dirichlet",
        pde_names()[static_cast<int>(problem.pde)],
        problem.mixed() ? "mixed or penetrable"
                        : condition_names()[static_cast<int>(problem.condition)]);
  }
  return suitable;
}

Formulation chosen_formulation(const Problem& problem, int dimension, bool has_sphere) {
  const std::vector<Formulation> suitable = formulations_for(problem, dimension, has_sphere);
  if (problem.formulation.empty() || problem.formulation == "auto") return suitable.front();
  const std::string name =
      problem.formulation == "regularised" ? "regularized" : problem.formulation;
  std::vector<std::string> names;
  for (const Formulation& formulation : suitable) {
    if (names.emplace_back(formulation.name) == name) return formulation;
  }
  throw InputError("{} {} does not suit this problem; choose from {}", Setting::formulation,
                   excerpt(name), join(names));
}

}  // namespace zq
