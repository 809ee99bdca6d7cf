#pragma once

#include "files/studies/choices.h"

// The library's settings for a user's choices, with the defaults filled in.
namespace zq {

KernelParameters chosen_parameters(const Choices& choices);

/// The digits that were asked for, or else the default ones if `digits_by_default`, or else a fixed
/// rule. The scheme is the automatic one.
Goal chosen_goal(const Choices& choices, bool digits_by_default);

/// All but the boundary condition.
Problem chosen_problem(const Choices& choices);

/// The unit direction of the plane wave, which must be among the choices.
Vec3 chosen_direction(const Choices& choices, int dimension);

/// The named shape, or else those in the file, or else those on standard input.
std::vector<Shape> chosen_shapes(const Choices& choices);

}  // namespace zq
