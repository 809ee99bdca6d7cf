#include "study_settings.h"

#include "chosen.h"
#include "correction/refined/local_rule.h"
#include "files/fields/vector_files.h"
#include "geometry/interpolation/basis.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

template <class Value>
const Value& required(const std::optional<Value>& value, Setting setting) {
  if (!value) throw InputError("{} is required; see --help", setting);
  return *value;
}

/// A kernel stands for its PDE, and so does the PDE's own name. The first name decides.
Pde pde_of_kernels(const std::vector<std::string>& names) {
  const auto pde_of = [](const std::string& name) {
    return contains(pde_names(), name) ? static_cast<Pde>(choose(pde_names(), name, "PDE"))
                                       : pde_of_kernel(name);
  };
  const Pde pde = pde_of(names.front());
  if (pde == Pde::none) {
    throw InputError("the kernel {} has no PDE; use {} self", excerpt(names.front()),
                     Setting::problem);
  }
  for (const std::string& name : names) {
    if (pde_of(name) != pde)
      warn("{} has no effect: the first kernel, {}, chooses the PDE", name, names.front());
  }
  return pde;
}

void choose_problem(Choices choices, Study& study) {
  const int dimension = study.shape().dimension();
  const std::string context =
      fmt::format("for {} {}", Setting::problem, study_names()[static_cast<int>(study.kind)]);
  if (study.kind != StudyKind::green) choices.forbid({Setting::stride}, context);
  if (!study.solves())
    choices.forbid({Setting::formulation, Setting::plane_wave, Setting::max_iterations}, context);
  if (!study.solves()) choices.forbid({Setting::data_formula}, context);
  if (study.kind != StudyKind::self) choices.forbid({Setting::density_formula}, context);
  study.given =
      chosen_formula(choices, study.solves() ? Setting::data_formula : Setting::density_formula);
  study.exact = chosen_formula(choices, Setting::exact);
  if (study.given || study.exact)
    choices.forbid({Setting::sources, Setting::plane_wave}, "with a formula for the fields");
  if (study.kind == StudyKind::self) {
    choices.forbid({Setting::sources, Setting::side}, context);
    study.kernels =
        make_kernels(choices.kernel.value_or(kernel_names(3, choices.pde.value_or(Pde::laplace))),
                     dimension, chosen_parameters(choices));
    study.name = choices.name.value_or("self");
    return;
  }
  choices.allow_one_of(Setting::sources, Setting::plane_wave);
  choices.allow_one_of(Setting::pde, Setting::kernel);
  // These problems take all kernels of a PDE, so a kernel only chooses that.
  if (choices.kernel) choices.pde = pde_of_kernels(*choices.kernel);
  study.problem = chosen_problem(choices);
  study.problem.condition =
      study.kind == StudyKind::neumann ? Condition::neumann : Condition::dirichlet;
  study.name = choices.name.value_or(pde_names()[static_cast<int>(study.problem.pde)]);
  if (choices.plane_wave) study.plane_wave = chosen_direction(choices, dimension);
  if (choices.sources)
    study.sources = read_sources(*choices.sources, study.problem.source_kernel(dimension));
}

}  // namespace

Study make_study(const Choices& choices) {
  Study study;
  study.kind = required(choices.problem, Setting::problem);
  study.goal = chosen_goal(choices, false);
  study.stride = choices.stride;
  study.sizes = required(choices.sizes, Setting::sizes);
  study.schemes = choices.schemes.value_or(std::vector{Scheme::unified});
  choices.allow_one_of(Setting::shape, Setting::file);
  if (!names_a_shape(choices))
    throw InputError("one of {}, {}, {}, {}, {}, {} is required; see --help", Setting::shape,
                     Setting::formula, Setting::file, Setting::polygon, Setting::revolve,
                     Setting::extrude);
  study.shapes = std::make_shared<std::vector<Shape>>(chosen_shapes(choices));
  study.orders =
      choices.orders.value_or(std::vector{*ZetaChoice().resolved(study.shape().dimension()).order});
  const bool corners = std::ranges::any_of(*study.shapes, &Shape::has_patches);
  if (corners && study.shape().dimension() == 3) {
    choices.forbid({Setting::schemes}, "with edges");
    study.schemes = {Scheme::graded};
  }
  if (choices.digits) {
    if (choices.adaptive) warn("{} has no effect with {}", Setting::adaptive, Setting::digits);
    if (corners) choices.forbid({Setting::schemes, Setting::orders}, "with corners and digits");
    const ZetaChoice rule = corners
                                ? ZetaChoice{Scheme::graded, Basis::kMostWidth}
                                : refined_choice({.scheme = Scheme::automatic},
                                                 study.shape().dimension(), study.goal.tolerance);
    if (!choices.schemes && (corners || !choices.numerator)) study.schemes = {rule.scheme};
    if (!choices.orders) study.orders = {rule.order.value()};
  }
  for (Scheme& scheme : study.schemes) scheme = scheme_for(choices, scheme);
  choose_problem(choices, study);
  study.check();
  return study;
}

}  // namespace zq
