#pragma once

#include "correction/refined/local_rule.h"
#include "correction/refined/row_basis.h"
#include "correction/rule.h"

namespace zq {

/// A matrix serves waves of at least this many nodes, whatever the shape.
inline constexpr double kNodesAWave = 20;

/// The densities that rows are made for unless more is known: waves of kNodesAWave nodes, the
/// kernels' own, and whatever is as smooth as the shape's normal times its area.
Spectrum expected_densities(const Chart& chart, Complex wavenumber, double tolerance);

/// Short rows where the zeta rule meets the tolerance, and refined or graded ones elsewhere.
class RefinedRule final : public RowRule {
 public:
  /// The choice must be resolved.
  RefinedRule(const Boundary& boundary, const std::vector<Kernel>& kernels,
              const ZetaChoice& choice, const Refinement& refinement);

  void compute(Range nodes, RowBlock& block) const override;
  [[nodiscard]] Index piece_size() const override { return 64; }
  [[nodiscard]] const RowBasis* basis() const override { return &basis_; }

 private:
  std::shared_ptr<const Atlas> atlas_;
  Demand demand_;
  LocalRule rule_;
  RowBasis basis_;
};

}  // namespace zq
