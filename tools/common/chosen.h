#pragma once

#include "accuracy/evaluate.h"
#include "files/studies/choices.h"

// The library's settings for a user's choices, with the defaults filled in.
namespace zq {

KernelParameters chosen_parameters(const Choices& choices);

/// With the automatic scheme and its default order.
SolveSettings chosen_solve_settings(const Choices& choices);

/// All but the boundary condition.
Problem chosen_problem(const Choices& choices);

/// Of the plane wave, which must be among the choices.
Vec3 chosen_direction(const Choices& choices, int dimension);

/// The named shape, or else those in the file, or else those on standard input.
std::vector<Shape> chosen_shapes(const Choices& choices);

AccuracySettings chosen_accuracy(const Choices& choices, int digits);

}  // namespace zq
