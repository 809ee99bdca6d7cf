#include "correction/fixed/divergence.h"

#include <algorithm>
#include <cmath>

namespace zq {

int row_sums_for(int order) { return order < 3 ? 0 : std::max(order - 1, 4) / 2; }

Verdict judge_series(std::span<const double> row_sums) {
  const auto increment = [&](std::size_t k) {
    return std::abs(row_sums[k] - (k == 0 ? 0 : row_sums[k - 1]));
  };
  const double last = increment(row_sums.size() - 1);
  // An early increment can vanish by chance where the curvatures cancel, so a small last one is no
  // evidence. The fewer increments there are, the larger a harmless last one can be.
  const double floor = row_sums.size() == 2 ? 3e-3 : row_sums.size() == 3 ? 1e-3 : 1e-4;
  if (last <= std::max(std::min(increment(0), increment(1)), floor)) return {};
  std::size_t smallest = 1;
  for (std::size_t k = 2; k < row_sums.size(); ++k) {
    if (increment(k) < increment(smallest)) smallest = k;
  }
  return {last, 2 * static_cast<int>(smallest) + 1};
}

}  // namespace zq
