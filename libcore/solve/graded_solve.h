#pragma once

#include "solve/solve.h"

namespace zq {

/// As solve() to some digits, for a boundary with corners. A density there has no spectrum to tell
/// its error by, so each solution is compared with one on coarser grids, which end farther from the
/// corners.
Solution solve_graded(const Boundary& boundary, const Problem& problem, const GivenData& data,
                      const Request& request, const Goal& goal, Index node_limit);

}  // namespace zq
