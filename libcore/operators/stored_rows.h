#pragma once

#include "correction/packed_rows.h"
#include "correction/rule.h"
#include "geometry/symmetry/copies.h"
#include "operators/operator_settings.h"

namespace zq {

/// The sparse rows of a group of kernels at nodes of a boundary, kept to be applied many times.
///
/// A lone body may be its own image under a turn, as a body of revolution or a whole stellarator
/// is. The rows of the first nodes on each line then serve their images too, whether or not the
/// densities share the symmetry.
class StoredRows {
 public:
  /// It refers to the group. The listed nodes must rise; without a list, those of the first period
  /// count. Without a rule, the settings name it.
  StoredRows(const Boundary& boundary, const KernelGroup& group, const OperatorSettings& settings,
             std::vector<Index> nodes = {}, std::unique_ptr<RowRule> rule = nullptr);

  /// Takes a density at all nodes for each input of the group, and adds to the values of each
  /// output.
  void add_products(std::span<const Columns> densities, std::vector<Columns>& values) const;

  /// The targets that each row serves.
  [[nodiscard]] Index copies() const { return std::ssize(turns_); }
  /// With one copy, the targets come in pieces, each of some consecutive places in their list.
  [[nodiscard]] Index pieces() const { return std::ssize(pieces_); }
  [[nodiscard]] Range places_of(Range pieces) const {
    return {firsts_[pieces.first], firsts_[pieces.last]};
  }
  /// Adds to each kernel's transposed entries for some pieces.
  void add_transposes(Range pieces, std::vector<Columns>& entries) const;

  /// The time of one application to the expected columns, in direct Laplace pairs.
  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] Index refined_rows() const { return refined_rows_; }

 private:
  /// By kernel.
  using Rows = std::vector<PackedRows>;

  void store(const OperatorSettings& settings);
  /// Returns whether it moved the rows onto the nodes, which it does if that pays.
  bool shorten(Rows& rows) const;
  /// On a grid of the body, or of its first period. The originals are `whole` lines, or only the
  /// nodes that have rows.
  [[nodiscard]] Copies copies_on(const Grid& grid, Index length, bool whole) const;
  /// The values of each output at the nodes that have rows.
  [[nodiscard]] std::vector<Columns> products(std::span<const Columns> densities,
                                              std::span<const Columns> coefficients) const;
  /// The transpose of a kernel's rows, on the nodes.
  [[nodiscard]] Columns transposed_rows(std::size_t kernel,
                                        std::span<const Rows* const> rows) const;
  /// The stored rows, or else `fresh` once it has them.
  const Rows& rows_of(Index piece, Rows& fresh) const;

  Boundary boundary_;
  const KernelGroup& group_;
  std::unique_ptr<RowRule> rule_;
  /// From the nodes that have rows to each copy.
  std::vector<Rotation> turns_;
  /// The real columns that each row is expected to multiply.
  double lists_ = 1;
  /// Rows that are wanted only for their entries are left as they come.
  bool shortens_ = true;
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
