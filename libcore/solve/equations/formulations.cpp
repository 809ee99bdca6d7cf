#include "solve/equations/formulations.h"

#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// A row for each Preference. The default is the first name in it that suits the problem. A problem
/// that none of them suits has only one formulation.
const std::array<std::vector<std::string_view>, 4> kDefaults{{
    {"combined", "hypersingular", "double-layer", "single-layer"},
    {"combined", "regularized", "double-layer", "single-layer"},
    {"weighted", "combined", "spectral", "double-layer", "single-layer"},
    {"muller"},
}};

}  // namespace

std::vector<Formulation> formulations_for(const Problem& problem, int dimension) {
  std::vector<Formulation> suitable;
  if (problem.pde == Pde::laplace) suitable = laplace_formulations(problem, dimension);
  if (problem.pde == Pde::helmholtz) suitable = helmholtz_formulations(problem);
  if (problem.pde == Pde::stokes) suitable = stokes_formulations(problem, dimension);
  if (problem.mixed())
    suitable = problem.pde == Pde::maxwell ? maxwell_formulations() : mixed_formulations(problem);
  if (problem.floating && !problem.mixed()) suitable = floating_formulations();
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

Preference preference_for(const Problem& problem, const Boundary& boundary, bool digits) {
  const bool has_outside = problem.side == Side::exterior || boundary.bodies().size() > 1;
  if (boundary.has_edges() && problem.pde == Pde::helmholtz &&
      problem.condition == Condition::neumann && has_outside)
    return Preference::direct;
  if (!problem.classical || boundary.has_edges() || (digits && boundary.has_patches()))
    return Preference::quickest;
  return boundary.has_sphere() ? Preference::classical_on_spheres : Preference::classical;
}

Formulation chosen_formulation(const Problem& problem, int dimension, Preference preference) {
  const std::vector<Formulation> suitable = preference == Preference::direct
                                                ? mixed_formulations(problem)
                                                : formulations_for(problem, dimension);
  if (problem.formulation.empty() || problem.formulation == "auto") {
    const std::vector<std::string_view>& row = kDefaults[static_cast<int>(preference)];
    return std::ranges::min(suitable, {}, [&](const Formulation& each) {
      return std::ranges::find(row, each.name) - row.begin();
    });
  }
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
