#pragma once

#include "correction/correction.h"
#include "summation/direct.h"
#include "support/sparse_rows.h"

namespace zq {

/// The rows of A = (kernel x weight, with a zero diagonal) + C, with every entry stored.
class DenseOperator {
 public:
  /// Refuses a matrix above the limit on dense entries.
  DenseOperator(const Correction& correction, std::size_t kernel);

  /// The whole matrix's size, with the entries in the rows of `nodes`.
  [[nodiscard]] MatrixShape shape(Range nodes) const;
  void assemble_structure(Range nodes, SparseRows& rows) const;
  void assemble(const RowBlock& block, SparseRows& rows) const;

 private:
  const Correction& correction_;
  std::size_t kernel_;
  KernelGroup group_;
};

}  // namespace zq
