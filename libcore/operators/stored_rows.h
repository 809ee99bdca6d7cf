#pragma once

#include "correction/packed_rows.h"
#include "correction/rule.h"
#include "operators/operator_settings.h"
#include "operators/row_copies.h"

namespace zq {

/// The sparse rows of a group of kernels at nodes of a boundary, kept to be applied many times.
class StoredRows {
 public:
  /// It refers to the group. The listed nodes must rise; without a list, those of the first period
  /// count. Without a rule, the settings name it.
  StoredRows(const Boundary& boundary, const KernelGroup& group, const OperatorSettings& settings,
             std::vector<Index> nodes = {}, std::unique_ptr<RowRule> rule = nullptr);

  /// Takes a density at all nodes for each input of the group, and adds to the values of each
  /// output.
  void add_products(std::span<const Columns> densities, std::vector<Columns>& values) const;

  /// The targets come in pieces, each of some places in their list.
  [[nodiscard]] Index pieces() const { return std::ssize(pieces_); }
  [[nodiscard]] std::vector<Index> places_of(Index piece) const;
  /// Adds to each kernel's transposed entries for one piece.
  void add_transposes(Index piece, std::vector<Columns>& entries) const;

  /// The time of one application to the expected columns, in direct Laplace pairs.
  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] Index refined_rows() const { return refined_rows_; }

 private:
  /// By kernel.
  using Rows = std::vector<PackedRows>;

  void store(const OperatorSettings& settings);
  /// Returns whether it moved the rows onto the nodes, which it does if that pays.
  bool shorten(Rows& rows) const;
  void add_copies(std::span<const Columns> densities, std::span<const Columns> coefficients,
                  Range copies, std::vector<Columns>& values) const;
  /// The transpose of a kernel's rows, on the nodes.
  [[nodiscard]] Columns transposed_rows(const Kernel& kernel, const PackedRows& rows) const;
  /// The stored rows, or else `fresh` once it has them.
  const Rows& rows_of(Index piece, Rows& fresh) const;

  Boundary boundary_;
  const KernelGroup& group_;
  std::unique_ptr<RowRule> rule_;
  RowCopies copies_;
  /// The real columns that each row is expected to multiply.
  double lists_ = 1;
  /// Whether some row may act on the coefficients of splines.
  bool on_splines_ = true;
  double cost_ = 0;
  Index refined_rows_ = 0;
  /// Of the nodes that have rows of their own, and each piece's first place among those.
  std::vector<Range> pieces_;
  std::vector<Index> firsts_{0};
  /// Empty for a piece that is over the memory budget.
  std::vector<Rows> stored_;
};

}  // namespace zq
