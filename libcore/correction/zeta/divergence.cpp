#include "correction/zeta/divergence.h"

#include <algorithm>
#include <cmath>

#include "support/messages.h"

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

void DivergenceReport::add(Index node, const Verdict& verdict) {
  merge({1, verdict.excess == 0 ? 0 : 1, node, verdict.excess});
}

void DivergenceReport::merge(const DivergenceReport& later) {
  nodes += later.nodes;
  diverging += later.diverging;
  if (later.worst_excess > worst_excess) {
    worst_node = later.worst_node;
    worst_excess = later.worst_excess;
  }
}

void DivergenceReport::warn_user(const Grid& grid, int order, bool adaptive) const {
  if (diverging == 0) return;
  if (adaptive && order > 3) {
    warn(
        "--adaptive lowered the order at {} of {} nodes, where the series diverges; the worst is "
        "{}. Only a finer grid gives full accuracy there",
        diverging, nodes, grid.describe(worst_node));
  } else {
    warn(
        "the correction series diverges at {} of {} nodes, where the grid does not resolve the "
        "curvature; the worst is {}, where its last term is {:.1e}. Refine the grid{}",
        diverging, nodes, grid.describe(worst_node), worst_excess,
        order > 3 ? ", or pass --adaptive to lower the order there" : "");
  }
}

}  // namespace zq
