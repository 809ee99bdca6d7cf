#pragma once

#include "operators/operator.h"

namespace zq {

struct GmresSettings {
  /// On the residual's 2-norm, relative to the right-hand side's.
  double tolerance = 1e-10;
  int max_iterations = 1000;
};

struct GmresResult {
  Field solution;
  int iterations = 0;
  double residual = 0;
};

/// GMRES from zero, restarted only when its basis would pass 2 GB. Throws NotReached if it does not
/// converge.
GmresResult gmres(const Operator& apply, const Field& right_side, const GmresSettings& settings);

}  // namespace zq
