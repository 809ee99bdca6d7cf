#pragma once

#include "correction/graded/graded_rule.h"
#include "operators/refined_sum.h"

namespace zq {

struct GradedValues {
  Columns values;
  /// For each column, the largest root of the sum of the squares of one place's corrections, which
  /// sets the round-off there.
  std::vector<double> corrections;
  /// For each place, 1 if it had any.
  std::vector<char> corrected;
};

/// A potential without its constant, by the plain sum plus the graded rule for its kernels.
GradedValues graded_sum(const GradedRule& rule, const Potential& potential, const Places& places,
                        SumSettings sum);

}  // namespace zq
