#pragma once

#include "correction/refined/level_radials.h"

namespace zq {

/// Writes the kernel's blocks, times the weights, for a tile's points: each number of the block for
/// all points, and then the next.
using LevelRoutine = void (*)(const Kernel&, const LevelPass&, const Tile&, const TileRadials&,
                              double* blocks);

LevelRoutine level_routine(const Kernel& kernel);

}  // namespace zq
