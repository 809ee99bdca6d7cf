#pragma once

#include "correction/rows.h"
#include "geometry/symmetry/periods.h"

namespace zq {

/// Makes rows at nodes of the first period into rows of a matrix that acts on that period's
/// density: the columns of each copy are turned, and added to the first's. Nodes are then numbered
/// within the period.
class Folding {
 public:
  explicit Folding(const Boundary& boundary);

  /// Without `values`, only the structure is folded. The result is `rows` itself, or lies in
  /// `folded`.
  const BlockRows& operator()(const BlockRows& rows, bool values, BlockRows& folded) const;

 private:
  /// Both are empty with one period.
  std::vector<Rotation> turns_;
  std::vector<Copies::Origin> origins_;
};

}  // namespace zq
