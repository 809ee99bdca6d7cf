#pragma once

#include "formats/input.h"
#include "formats/output.h"
#include "geometry/body.h"

namespace zq {

/// Reads a geometry document as a stream, without building a JSON tree.
Samples read_geometry_json(Input& input);

void write_geometry_json(const Body& geometry, Output& output);

}  // namespace zq
