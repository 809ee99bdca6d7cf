#pragma once

#include "correction/rows.h"
#include "summation/kernel_sum.h"

namespace zq {

/// The rows of A = (kernel x weight, with a zero diagonal) + C, with every entry stored.
class DenseOperator {
 public:
  /// Refuses a matrix above the limit on dense entries.
  DenseOperator(const Boundary& boundary, const Kernel& kernel);

  /// The rows of A at the nodes of some rows of C; without `values`, only their structure.
  void complete(const BlockRows& correction, bool values, BlockRows& rows) const;

 private:
  Boundary boundary_;
  Sources sources_;
  KernelGroup group_;
};

}  // namespace zq
