#pragma once

#include "formats/streams/input.h"
#include "geometry/shapes/shape.h"

namespace zq {

/// A body for each connected part of an STL, OBJ or PLY file: a polyhedron if its faces are within
/// the limit, and else a smooth surface, with a warning.
std::vector<Shape> read_mesh(Input& input, FileLayout layout);

}  // namespace zq
