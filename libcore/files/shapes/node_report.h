#pragma once

#include "formats/json/record.h"
#include "formats/streams/output.h"
#include "geometry/bodies/boundary.h"

namespace zq {

/// A row for each node of a period: its point, normal and weight, and on a surface E, F, G per grid
/// step, and its body if there are several.
void write_nodes(const Boundary& boundary, bool csv, Output& output);

/// The size, the measures and the resolution. Of several bodies it has the sums and the worst, and
/// no size.
Record geometry_info(const Boundary& boundary);

}  // namespace zq
