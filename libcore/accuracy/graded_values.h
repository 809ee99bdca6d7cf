#pragma once

#include "accuracy/evaluate.h"

namespace zq {

// What evaluate.h gives, for a boundary with corners.

/// As evaluate().
Evaluation evaluate_graded(const std::shared_ptr<const Atlas>& atlas, const Potential& potential,
                           const Places& places, const Goal& goal);

/// As apply_kernel(), for a goal with digits or places that are no nodes.
Evaluation apply_graded(const std::shared_ptr<const Atlas>& atlas, const Kernel& kernel,
                        const Columns& density, const Places& places, const Goal& goal);

/// Of likely_local_error() on each body.
Columns likely_local_errors(const Boundary& boundary, const Columns& field);

}  // namespace zq
