#include "correction/fixed/adaptive_rule.h"

#include <algorithm>

namespace zq {

const ZetaRule& AdaptiveRule::rule_of_order(int order) const {
  const std::lock_guard lock(mutex_);
  const ZetaChoice choice{.scheme = choice_.scheme, .order = order, .check_divergence = false};
  return lower_.try_emplace(order, boundary_, kernels_, choice).first->second;
}

bool AdaptiveRule::mend(Index node, const Verdict& verdict, RowBlock& block) const {
  if (verdict.best_order >= *choice_.order) return *choice_.order > 3;
  const ZetaRule& lower = rule_of_order(verdict.best_order);
  RowBlock short_rows;
  lower.compute({node, node + 1}, short_rows);
  const std::size_t body = boundary_.body_of(node);
  for (std::size_t k = 0; k < kernels_.size(); ++k) {
    BlockRows& rows = block.kernels[k];
    const Index size = rows.block.size();
    const Index row_size = rows.stencil->size() * size;
    double* const row = rows.values.data() + (node - rows.targets.first) * row_size;
    std::fill_n(row, row_size, 0.0);
    const double* from = short_rows.kernels[k].values.data();
    for (const Offset offset : lower.stencils(body)[k]) {
      std::copy_n(from, size, row + position_in(stencils(body)[k], offset) * size);
      from += size;
    }
  }
  return true;
}

}  // namespace zq
