#pragma once

#include "formats/streams/input.h"
#include "formats/streams/output.h"
#include "geometry/bodies/boundary.h"

namespace zq {

/// A body as a file gives it.
struct GivenBody {
  Samples samples;
  /// The samples are one of so many periods.
  Index periods = 1;
};

/// Reads a geometry document as a stream, without building a JSON tree.
std::vector<GivenBody> read_geometry_json(Input& input);

/// In the lowest version that can hold it.
void write_geometry_json(const Boundary& boundary, Output& output);

}  // namespace zq
