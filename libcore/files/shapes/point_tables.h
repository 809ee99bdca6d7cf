#pragma once

#include <optional>

#include "formats/streams/input.h"
#include "geometry/bodies/grid.h"
#include "geometry/corners/outline.h"

namespace zq {

/// The points of a curve, or of a surface whose size is given or is in the array's own dimensions.
/// Any layout that formats/arrays/array.h reads will do.
Samples read_point_table(Input& input, std::optional<Size> size);

/// A curve with corners, from rows of x and y. A third column may mark the corners with 1, and the
/// points between them with 0.
Outline read_outline(Input& input);

/// The same from rows of a radius and a height, for a body of revolution.
Outline read_profile(Input& input);

}  // namespace zq
