#pragma once

#include "accuracy/goal.h"
#include "common/command.h"
#include "solve/incident/plane_waves.h"

// What the tools that solve have in common.
namespace zq {

/// Takes --plane-wave out of the flags if it names a file, and returns that.
std::optional<std::string> take_wave_file(Settings& flags);
/// Those in the file, or else the one of --plane-wave, with any --polarization.
PlaneWaves plane_waves(const Settings& flags, const std::optional<std::string>& file,
                       int dimension);
Option polarization_option(const std::string& otherwise);

/// The most nodes of a working grid. Finer grids may take seconds unasked, and minutes when digits
/// were asked for.
Index node_limit(const Boundary& boundary, const Goal& goal);

}  // namespace zq
