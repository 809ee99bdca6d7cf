#pragma once

// Fields on patches, with any number of values at each node.
#include "geometry/bodies/boundary.h"
#include "geometry/patches/patches.h"
#include "support/columns.h"

namespace zq {

/// For each node, a factor that is 1 in the middle of a patch, and falls like the distance to a
/// corner or an edge. It is the same function on every grid, and 1 on a smooth body.
/// The list is empty if all are smooth.
std::vector<double> edge_tapers(const Boundary& boundary);

/// A field at the nodes of another grid of the same faces. Each patch is interpolated on its own.
Field regraded(const Field& field, const Patches& from, const Patches& to);

/// A field like the error of that interpolant.
Field likely_local_error(const Patches& patches, const Field& field);

/// That error along each axis of each patch in turn, in the mean square over the body. It is
/// relative to the field, in the worst column.
std::vector<double> losses_by_axis(const Body& body, const Columns& field);

}  // namespace zq
