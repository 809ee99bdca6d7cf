#pragma once

#include <mutex>

#include "correction/fixed/zeta_rule.h"

namespace zq {

/// Takes the most accurate order at each node whose series diverges.
class AdaptiveRule final : public ZetaRule {
 public:
  using ZetaRule::ZetaRule;

 private:
  bool mend(Index node, const Verdict& verdict, RowBlock& block) const override;
  const ZetaRule& rule_of_order(int order) const;

  mutable std::mutex mutex_;
  mutable std::map<int, ZetaRule> lower_;
};

}  // namespace zq
