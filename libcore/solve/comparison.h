#pragma once

#include "solve/trial.h"

namespace zq {

/// The solution of a trial, with what its difference from a twin shows of its error.
/// share/doc/method/budget.md says how that is shared among the parts.
Solution compared(const Trial& trial, const Trial& twin, const Trials& trials,
                  const WorkingGrids& grids, double tolerance);

/// Calls conditioning the share of the errors that a large gain has added.
void blame_conditioning(Budgets& budgets, const std::vector<double>& gains);

}  // namespace zq
