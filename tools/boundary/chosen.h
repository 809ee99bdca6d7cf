#pragma once

#include "files/studies/choices.h"

// The library's settings for a user's choices, with the defaults filled in.
namespace zq {

constexpr std::array<Setting, 5> formula_settings() {
  return {Setting::formula, Setting::numerator, Setting::density_formula, Setting::data_formula,
          Setting::exact};
}
/// The formula of a setting, with the chosen parameters; null if there is none.
std::shared_ptr<const Formula> chosen_formula(const Choices& choices, Setting setting);
/// Refuses a parameter that no formula uses.
void check_parameters_used(const Choices& choices);

KernelParameters chosen_parameters(const Choices& choices);

/// The digits that were asked for, or else the default ones if `digits_by_default`, or else a fixed
/// rule. The scheme is the automatic one.
Goal chosen_goal(const Choices& choices, bool digits_by_default);

/// With a numerator, the automatic scheme is the unified one, and the compact one is refused.
Scheme scheme_for(const Choices& choices, Scheme scheme);

/// All but the boundary condition.
Problem chosen_problem(const Choices& choices);

/// The unit direction of the plane wave, which must be among the choices.
Vec3 chosen_direction(const Choices& choices, int dimension);

/// The named shape or the formula's, or else those in the file, or else those on standard input.
std::vector<Shape> chosen_shapes(const Choices& choices);

}  // namespace zq
