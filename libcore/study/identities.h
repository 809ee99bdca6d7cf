#pragma once

#include "study/method.h"

namespace zq {

/// The quantities whose Green's or Stratton-Chu identities are measured for a PDE.
std::vector<std::string> identity_names(Pde pde);

/// For the field of `sources`, which is a solution on the problem's side: each identity's largest
/// residual at `nodes`, over the quantity's largest value on the boundary.
std::vector<Measured> measure_identities(const Boundary& boundary, const Problem& problem,
                                         const PointSources& sources, const Method& method,
                                         const std::vector<Index>& nodes);

/// The same errors, for a fixed rule.
std::vector<double> identity_residuals(const Boundary& boundary, const Problem& problem,
                                       const PointSources& sources,
                                       const OperatorSettings& settings,
                                       const std::vector<Index>& nodes);

}  // namespace zq
