#pragma once

#include "correction/rows.h"
#include "geometry/symmetry/periods.h"

namespace zq {

/// Rows at nodes of the first period, as rows of a matrix that acts on that period's density: the
/// columns of each copy are turned, and added to the first's. Nodes are numbered within the period.
/// Without `values`, only the structure is folded. The result is `rows` itself, or lies in
/// `folded`.
const BlockRows& folded_rows(const Periods& periods, const BlockRows& rows, bool values,
                             BlockRows& folded);

}  // namespace zq
