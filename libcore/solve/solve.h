#pragma once

#include "solve/head_start.h"

namespace zq {

/// Solves by the goal's fixed rule, or to its digits if those can be reached. It may work on other
/// grids than the boundary's, with about `node_limit` nodes in a period; with 0, it keeps to them.
/// Refuses data that have no solution. It uses any head start, and leaves its own there. It adds
/// the plane of any substrate, which no argument and no result has.
Solution solve(const Boundary& boundary, const Problem& problem, const GivenData& data,
               const Request& request, const Goal& goal, Index node_limit = 0,
               HeadStart* head_start = nullptr);

}  // namespace zq
