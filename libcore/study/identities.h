#pragma once

#include "solve/problem.h"

namespace zq {

/// The quantities whose Green's or Stratton-Chu identities are measured for a PDE.
std::vector<std::string> identity_names(Pde pde);

/// For the field of `sources`, which is a solution on the problem's side: each identity's largest
/// residual at `nodes`, over the quantity's largest value on the boundary.
std::vector<double> identity_residuals(const Boundary& boundary, const Problem& problem,
                                       const PointSources& sources,
                                       const OperatorSettings& settings,
                                       const std::vector<Index>& nodes);

}  // namespace zq
