#pragma once

#include "correction/fixed/divergence.h"
#include "correction/fixed/scheme.h"
#include "correction/rule.h"

namespace zq {

/// One scheme at one order, on a fixed stencil about every node.
class ZetaRule : public RowRule {
 public:
  ZetaRule(Boundary boundary, std::vector<Kernel> kernels, const ZetaChoice& choice);

  /// One for each kernel.
  [[nodiscard]] const std::vector<Stencil>& stencils(std::size_t body) const {
    return plans_[body].scheme->stencils();
  }

  void compute(Range nodes, RowBlock& block) const final;
  void outline(Range nodes, RowBlock& block) const final;
  [[nodiscard]] Index piece_size() const final;

 protected:
  /// Is called for each node whose series diverges, and may change its rows. Says whether it did.
  virtual bool mend(Index, const Verdict&, RowBlock&) const { return false; }

  Boundary boundary_;
  std::vector<Kernel> kernels_;
  ZetaChoice choice_;

 private:
  struct BodyPlan {
    std::unique_ptr<RowScheme> scheme;
    std::vector<PlacedStencil> placed;
  };

  void lay_out(Range nodes, RowBlock& block) const;
  void judge(Range nodes, std::span<const double> row_sums, RowBlock& block) const;

  int row_sums_ = 0;
  /// Nodes nearer than this to the edge of an open patch have incomplete row sums.
  int edge_margin_ = 0;
  std::vector<BodyPlan> plans_;
};

/// Refuses rows that are not finite.
void check_finite(const Boundary& boundary, const std::vector<Kernel>& kernels,
                  const RowBlock& block);

}  // namespace zq
