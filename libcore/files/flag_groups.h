#pragma once

#include "files/settings.h"
#include "geometry/shape.h"
#include "solve/solve.h"

// Groups of flags that several tools share.
namespace zq {

KernelParameters kernel_parameters(const Settings& settings);
CorrectionSettings correction_settings(const Settings& settings, Scheme default_scheme);
SolveSettings solve_settings(const Settings& settings);

/// All but the boundary condition.
Problem problem_settings(const Settings& settings);

/// --plane-wave as a vector, or in the plane also as an angle in radians.
Vec3 plane_wave_direction(const Settings& settings, int dimension);

/// From --shape with --set, or from --file with --grid and --open.
Shape shape_settings(const Settings& settings);

}  // namespace zq
