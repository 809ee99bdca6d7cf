#pragma once

#include "formats/output.h"
#include "formats/record.h"
#include "geometry/body.h"

namespace zq {

/// A row for each node: its point, normal and weight, and on a surface E, F, G per grid step.
void write_nodes(const Body& geometry, bool csv, Output& output);

/// A body's size, measures and resolution.
Record geometry_info(const Body& geometry);

}  // namespace zq
