#pragma once

#include "solve/problem.h"

namespace zq {

/// Whether every kernel of the problem's PDE may be summed fast.
bool sums_fast(const Problem& problem, int dimension, const SumSettings& settings);

/// The stride between the nodes at which a largest residual is sought. It is 1 with fast sums, and
/// while a direct sum has at most 2^30 pairs. Beyond that it keeps about as many pairs and at least
/// 128 nodes, and shares no factor with the grid's size, so that the sample follows no grid line.
Index affordable_stride(Index nodes, bool fast);

}  // namespace zq
