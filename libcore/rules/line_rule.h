#pragma once

#include <string>
#include <vector>

namespace zq {

/// A singularity at 0 on a line: -log|x|, |x|^-power, or 1/x.
struct LineSingularity {
  enum Kind { log, power, cauchy };
  Kind kind = log;
  double exponent = 0;
  /// For `power`: the numerator is O(x^(2 offset)), so lower moments are left out.
  int offset = 0;
};

/// The names of the kinds, in their order.
const std::vector<std::string>& line_names();

inline constexpr int kDefaultCurveOrder = 16;

/// Refuses an order outside the limits on curves.
void check_curve_order(int order);

/// The least half-width K whose error is O(h^order). Refuses one above the limit.
int half_width_for(const LineSingularity& singularity, int order);

/// The weights for j = -K, ..., K that correct the punctured trapezoidal rule with h = 1.
std::vector<double> line_weights(const LineSingularity& singularity, int half_width);

}  // namespace zq
