#pragma once

#include "correction/refined/local_rule.h"
#include "correction/rule.h"

namespace zq {

/// A matrix serves waves of at least this many nodes, whatever the shape.
inline constexpr double kNodesAWave = 20;

/// Short rows where the zeta rule meets the tolerance, and refined ones elsewhere.
class RefinedRule final : public RowRule {
 public:
  /// The settings must have a tolerance.
  RefinedRule(const Boundary& boundary, const std::vector<Kernel>& kernels,
              const CorrectionSettings& settings);

  void compute(Range nodes, RowBlock& block) const override;
  [[nodiscard]] Index piece_size() const override { return 64; }

 private:
  LocalRule rule_;
  std::vector<std::array<Basis, 2>> bases_;
};

}  // namespace zq
