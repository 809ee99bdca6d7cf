#pragma once

#include "geometry/bodies/grid.h"

namespace zq {

/// On a periodic grid, drops a last point, row or column that repeats the first, with a warning.
/// Refuses a shape whose ends do not meet.
void close_seams(Samples& samples);

/// Drops the last node of each line along an axis.
void drop_last(Samples& samples, int axis);

/// Whether the last node of each line along an axis is about a step from the first, or less.
bool closes(const Samples& samples, int axis);

}  // namespace zq
