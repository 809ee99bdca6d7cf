#pragma once

#include <span>

#include "zeta/wigner_plan.h"

namespace zq {

/// Runs the schemes' vector routine for Wigner limits on its own, for tests and the benchmark. It
/// gives the plan's table for each form, one after the other. The forms must be valid for Lattice.
std::vector<double> wigner_batch(const WignerPlan& plan, std::span<const Form> forms);

}  // namespace zq
