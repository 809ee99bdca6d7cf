#pragma once

#include "files/matrices/shards.h"
#include "files/studies/choices.h"
#include "settings.h"

// Groups of flags that several tools share.
namespace zq {

/// The flags that have a field in Choices.
std::vector<std::string> choice_flags();
Choices choices_of(const Settings& flags);

KernelParameters kernel_parameters(const Settings& flags);
CorrectionSettings correction_settings(const Settings& flags, Scheme default_scheme);
SolveSettings solve_settings(const Settings& flags);

/// All but the boundary condition.
Problem problem_settings(const Settings& flags);

/// --plane-wave as a vector, or in the plane also as an angle in radians.
Vec3 plane_wave_direction(const Settings& flags, int dimension);

std::optional<Shard> shard_of(const Settings& flags);

}  // namespace zq
