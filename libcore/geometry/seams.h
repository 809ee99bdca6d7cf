#pragma once

#include "geometry/grid.h"

namespace zq {

/// On a periodic grid, drops a last point, row or column that repeats the first, with a warning.
/// Refuses a shape whose ends do not meet.
void close_seams(Samples& samples);

}  // namespace zq
