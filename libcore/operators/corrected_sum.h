#pragma once

#include "correction/rule.h"
#include "summation/kernel_sum.h"
#include "support/stopwatch.h"

namespace zq {

struct OperatorSettings {
  CorrectionSettings correction{};
  SumSettings sum{};
  /// Rows are stored up to this many numbers. The rest are computed again for each application.
  Index stored_numbers = Index{1} << 27;
};

/// A punctured sum plus sparse rows, for the kernels of one KernelSum, at nodes of the boundary.
class CorrectedSum {
 public:
  /// The listed nodes must rise; without a list, those of the first period count. Without a rule,
  /// the settings name it.
  CorrectedSum(const Boundary& boundary, const std::vector<Kernel>& kernels,
               const OperatorSettings& settings, std::vector<Index> nodes = {},
               std::unique_ptr<RowRule> rule = nullptr);

  /// The sum of the kernels' potentials, each with its own density.
  [[nodiscard]] Field apply(std::span<const Field> densities) const;

  [[nodiscard]] const Boundary& boundary() const { return boundary_; }
  [[nodiscard]] double correction_seconds() const { return correction_seconds_; }
  [[nodiscard]] Index refined_rows() const { return refined_rows_; }
  /// The nodes whose rows are over the memory budget.
  [[nodiscard]] Index recomputed_nodes() const;

 private:
  void store_rows(const OperatorSettings& settings);

  Boundary boundary_;
  Stopwatch watch_;
  std::unique_ptr<RowRule> rule_;
  double correction_seconds_;
  Index refined_rows_ = 0;
  std::vector<Index> nodes_;
  KernelSum sum_;
  std::vector<Range> pieces_;
  /// For each piece, the place of its first value among the results, and its rows if they are kept.
  std::vector<Index> places_{0};
  std::vector<std::optional<RowBlock>> stored_;
};

}  // namespace zq
