#pragma once

#include "solve/accurate_solve.h"

namespace zq {

/// What the last correction of a solution changed.
struct Defect {
  /// The errors that are likely to be left: at the targets, and in the density over its largest
  /// value.
  double in_values = 0;
  double in_density = 0;
  /// The change in the density over the residual that caused it, both relative.
  double gain = 0;
};

/// Improves a solution by solving for its residual under ever stricter rules, until the values at
/// the targets, or without any the density, stop changing. That removes the errors of the rows and
/// of GMRES, and measures what the conditioning makes of them. The rows had the tolerance `first`.
Defect correct_defects(const std::shared_ptr<const Atlas>& atlas, const Regions& regions,
                       const Problem& problem, const BoundaryData& data, Request request,
                       const AccurateSolveSettings& settings, double first, Solution& solution);

}  // namespace zq
