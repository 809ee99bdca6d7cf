#pragma once

#include <span>

namespace zq {

/// Whether the asymptotic series behind a node's correction still converges.
struct Verdict {
  /// The last increment of the series where it diverges, else 0. It is relative to the density.
  double excess = 0;
  /// Where it diverges, the order that is most accurate.
  int best_order = 0;
};

/// The number of row sums that judge a correction of this order.
int row_sums_for(int order);

/// Judges a node by the row sums of the Laplace double layer's correction at orders 3, 5, ...
Verdict judge_series(std::span<const double> row_sums);

}  // namespace zq
