#pragma once

#include "accuracy/goal.h"
#include "settings.h"

// What the tools that solve have in common.
namespace zq {

/// Takes --plane-wave out of the flags if it names a file, and returns that.
std::optional<std::string> take_wave_file(Settings& flags);
/// Those in the file, or else the one of --plane-wave.
Vectors wave_directions(const Settings& flags, const std::optional<std::string>& file,
                        int dimension);

/// The most nodes of a working grid. Finer grids may take seconds unasked, and minutes when digits
/// were asked for.
Index node_limit(const Boundary& boundary, const Goal& goal);

}  // namespace zq
