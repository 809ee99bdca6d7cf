#pragma once

#include "correction/settings.h"
#include "geometry/bodies/boundary.h"
#include "kernels/kernel.h"
#include "support/columns.h"

// Checks are made at a sample of the places.
namespace zq {

/// Rising indices: the most suspect, and as many that are spread by the golden ratio. Among equally
/// suspect places the `ties` decide, if there are any.
std::vector<Index> sample_of(const std::vector<double>& suspicion,
                             const std::vector<double>& ties = {}, bool wide = false);

/// Whether a check at nodes needs a wide sample, since their suspicions say little.
bool needs_wide_sample(const Boundary& boundary, const ZetaChoice& rule,
                       const std::vector<Kernel>& kernels);

/// The error at all places over the largest in a sample of them.
double beyond_sample(Index sample, Index all);

/// All components and columns at the listed points.
Columns rows_at(const Columns& values, Index components, const std::vector<Index>& points);

/// The largest size of a - b in each column.
std::vector<double> differences(Columns a, const Columns& b);

}  // namespace zq
