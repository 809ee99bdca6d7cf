#pragma once

#include "kernels/kernel.h"
#include "support/columns.h"

namespace zq {

/// Layer potentials of one medium with their densities at all nodes, plus a constant. A single
/// layer comes before a double one. Each column is a potential of its own.
struct Potential {
  std::vector<Kernel> kernels;
  std::vector<Columns> densities;
  /// A row for each component, or none.
  Columns constant{};
  /// Whether each column counts only beside the largest.
  bool one_scale = false;

  [[nodiscard]] Index columns() const { return densities.front().count; }
};

}  // namespace zq
