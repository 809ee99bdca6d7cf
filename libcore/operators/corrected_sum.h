#pragma once

#include "correction/packed_rows.h"
#include "correction/rule.h"
#include "operators/row_copies.h"
#include "summation/kernel_sum.h"
#include "support/stopwatch.h"

namespace zq {

struct OperatorSettings {
  CorrectionSettings correction{};
  SumSettings sum{};
  /// Rows are stored up to this many numbers, 4 GB. The rest are computed again for each
  /// application, and the observer hears of that.
  Index stored_numbers = Index{1} << 29;
};

/// A punctured sum plus sparse rows, for the kernels of one KernelSum, at nodes of the boundary.
class CorrectedSum {
 public:
  /// The listed nodes must rise; without a list, those of the first period count. Without a rule,
  /// the settings name it.
  CorrectedSum(const Boundary& boundary, const std::vector<Kernel>& kernels,
               const OperatorSettings& settings, std::vector<Index> nodes = {},
               std::unique_ptr<RowRule> rule = nullptr);

  [[nodiscard]] const KernelGroup& group() const { return sum_.group(); }

  /// From a density at all nodes for each input of the group, to the values of each output.
  [[nodiscard]] std::vector<Columns> apply(std::span<const Columns> densities) const;
  /// For one kernel.
  [[nodiscard]] Columns apply(const Columns& density) const {
    return std::move(apply({&density, 1}).front());
  }

  /// The targets come in pieces, each of some places in their list.
  [[nodiscard]] Index pieces() const { return std::ssize(pieces_); }
  [[nodiscard]] std::vector<Index> places_of(Index piece) const;
  /// For each kernel, the transpose of all its entries for one piece.
  [[nodiscard]] std::vector<Columns> transposed_entries(Index piece) const;

  [[nodiscard]] bool is_fast() const { return sum_.is_fast(); }
  /// The time of one application to the expected columns, in direct Laplace pairs.
  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] double correction_seconds() const { return correction_seconds_; }
  [[nodiscard]] Index refined_rows() const { return refined_rows_; }

 private:
  /// By kernel.
  using Rows = std::vector<PackedRows>;

  void store_rows(const OperatorSettings& settings);
  void add_corrections(std::span<const Columns> densities, std::span<const Columns> coefficients,
                       Range copies, std::vector<Columns>& values) const;
  /// The transpose of a kernel's rows, on the nodes.
  [[nodiscard]] Columns transposed_rows(const Kernel& kernel, const PackedRows& rows) const;
  /// The stored rows, or else `fresh` once it has them.
  const Rows& rows_of(Index piece, Rows& fresh) const;

  Boundary boundary_;
  Stopwatch watch_;
  std::unique_ptr<RowRule> rule_;
  double correction_seconds_;
  Index refined_rows_ = 0;
  RowCopies copies_;
  std::vector<Index> nodes_;
  KernelSum sum_;
  double cost_;
  /// Of the nodes that have rows of their own, and each piece's first place among those.
  std::vector<Range> pieces_;
  std::vector<Index> firsts_{0};
  /// Empty for a piece that is over the memory budget.
  std::vector<Rows> stored_;
};

}  // namespace zq
