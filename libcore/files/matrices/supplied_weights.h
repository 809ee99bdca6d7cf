#pragma once

#include "correction/fixed/scheme.h"
#include "formats/streams/input.h"
#include "geometry/bodies/boundary.h"

namespace zq {

/// Reads stencil-weights records for the kernels' singularities. The k-th record with a given power
/// and offset belongs to node k. Refuses records whose form, order or number does not fit.
SuppliedWeights read_supplied_weights(Input& input, const Boundary& boundary,
                                      const std::vector<Kernel>& kernels, int order);

}  // namespace zq
