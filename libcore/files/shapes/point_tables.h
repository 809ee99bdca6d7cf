#pragma once

#include <optional>

#include "formats/streams/input.h"
#include "geometry/grid.h"

namespace zq {

/// The points of a curve, or of a surface whose size is given or is in the array's own dimensions.
/// Any layout that formats/arrays/array.h reads will do.
Samples read_point_table(Input& input, std::optional<Size> size);

}  // namespace zq
