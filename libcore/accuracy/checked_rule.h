#pragma once

#include "accuracy/evaluate.h"

namespace zq {

struct CheckedRule {
  /// Resolved, and with the tolerance that its rows need.
  CorrectionSettings settings;
  /// One for each kernel.
  Budgets budgets;
};

/// The rule whose matrices meet a goal, if any does. Its rows at a sample of the nodes are
/// applied to the shortest waves that a matrix serves, and compared with a stricter rule. Tells the
/// observer if the kernels' own waves are shorter than that.
CheckedRule check_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                       const Goal& goal);

}  // namespace zq
