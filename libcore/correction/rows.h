#pragma once

#include <span>

#include "correction/placement.h"
#include "kernels/kernel.h"
#include "support/columns.h"
#include "support/sparse_rows.h"

namespace zq {

/// The entries for one target and one source, row by row; complex ones take two numbers.
struct BlockShape {
  int rows = 1;
  int columns = 1;
  bool complex = false;

  static BlockShape of(const Kernel& kernel) {
    return {kernel.signature.rows, kernel.signature.columns, kernel.complex()};
  }
  /// The numbers in one of its rows, and in all.
  [[nodiscard]] Index width() const { return Index{columns} * (complex ? 2 : 1); }
  [[nodiscard]] Index size() const { return rows * width(); }
};

/// Sparse rows of blocks, of any lengths, for consecutive targets.
struct BlockRows {
  BlockShape block;
  Range targets;
  /// Empty when only the structure is wanted.
  std::vector<double> values;
  /// If set, the targets are nodes, and each row holds a block for each point of this stencil.
  /// Blocks for points outside an open patch mean nothing.
  const PlacedStencil* stencil = nullptr;
  /// If not, row k has the runs from starts[k] to starts[k + 1], by rising node.
  std::vector<Run> runs;
  std::vector<Index> starts{0};

  /// Leaves no rows, and a stencil only if one is given.
  void reset(BlockShape shape, Range range, const PlacedStencil* fixed = nullptr);
  /// Adds blocks for consecutive nodes to the last row, which end_row() ends.
  void append(Index node, Index count, const double* blocks);
  void end_row() { starts.push_back(std::ssize(runs)); }

  /// The runs of row k. They may lie in `scratch`.
  std::span<const Run> row(Index k, std::vector<Run>& scratch) const;
  /// Scalar entries, zeros included.
  [[nodiscard]] Index entries() const;
};

/// values += rows x density, where `values` starts at the rows' first target.
void add_products(const BlockRows& rows, const Columns& density, Complex* values);

/// The same rows with scalar entries.
void assemble(const BlockRows& rows, SparseRows& matrix);

}  // namespace zq
