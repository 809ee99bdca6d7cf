#pragma once

#include "geometry/geometry.h"
#include "io/input.h"
#include "io/output.h"

namespace zq {

/// Reads a geometry document as a stream, without building a JSON tree.
Samples read_geometry_json(Input& input);

void write_geometry_json(const Geometry& geometry, Output& output);

}  // namespace zq
