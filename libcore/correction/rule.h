#pragma once

#include "correction/rows.h"
#include "correction/settings.h"
#include "geometry/bodies/boundary.h"

namespace zq {

class RowBasis;

/// The rows of consecutive targets, for each of a list of kernels.
struct RowBlock {
  std::vector<BlockRows> kernels;
  Divergence divergence;
  /// The rows that come from finer grids.
  Index refined = 0;

  [[nodiscard]] Range targets() const { return kernels.front().targets; }
};

/// The sparse matrices C for which the punctured sum + C approximates each of a list of operators.
/// Planned once; rows are computed on demand, and do not depend on the range that they are in.
class RowRule {
 public:
  RowRule() = default;
  virtual ~RowRule() = default;
  RowRule(const RowRule&) = delete;
  RowRule& operator=(const RowRule&) = delete;

  /// The nodes must lie on one body. Safe to call from several threads. The block may refer to the
  /// rule.
  virtual void compute(Range nodes, RowBlock& block) const = 0;
  /// The same, but it may leave out the values where the structure is known without them.
  virtual void outline(Range nodes, RowBlock& block) const { compute(nodes, block); }
  /// Null if the columns are only the nodes.
  [[nodiscard]] virtual const RowBasis* basis() const { return nullptr; }
  /// How many nodes to compute at a time.
  [[nodiscard]] virtual Index piece_size() const = 0;
};

/// The scheme and the order that make_rule() takes for the settings.
ZetaChoice rule_in_use(const Boundary& boundary, const CorrectionSettings& settings,
                       std::span<const Kernel> kernels = {});

/// The rule that the settings name. Refuses a grid that it cannot work on.
std::unique_ptr<RowRule> make_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                                   const CorrectionSettings& settings);

/// The rows of a matrix that was made elsewhere, for the nodes of the first period.
std::unique_ptr<RowRule> rule_of_matrix(SparseRows matrix, const Boundary& boundary,
                                        const Kernel& kernel);

}  // namespace zq
