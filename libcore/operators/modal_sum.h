#pragma once

#include "operators/grouped_sum.h"
#include "operators/modes.h"

namespace zq {

/// What a GroupedSum does at all nodes of a symmetric boundary, as a small matrix for each Fourier
/// mode. Only the targets that a share of the Modes keeps need rows and entries.
class ModalSum {
 public:
  /// The kernels must keep their form in a mirror.
  ModalSum(const Symmetry& symmetry, const std::vector<BodyList>& groups,
           const std::vector<Kernel>& kernels, std::size_t inputs, OperatorSettings settings);

  [[nodiscard]] std::vector<Columns> apply(std::span<const Columns> densities) const;
  /// A kernel's transposed entries, from one mode of its density to the kept targets. The mode is
  /// that of some share, or next to one.
  [[nodiscard]] const Columns& entries(std::size_t kernel, Index mode) const {
    return tables_[kernel][wrap(mode + 1, density_.sectors().count())];
  }

  /// Its entries, counted with their mirror images.
  [[nodiscard]] double size() const;
  /// The time of an application with so many entries and nodes, in direct Laplace pairs.
  static double pass_cost(double entries, Index nodes, Index columns);

  [[nodiscard]] double correction_seconds() const { return correction_seconds_; }
  [[nodiscard]] Index refined_rows() const { return refined_rows_; }

 private:
  Modes density_;
  /// By output.
  std::vector<Modes> values_;
  bool real_;
  /// By kernel, and then by mode from -1 on.
  std::vector<std::vector<Columns>> tables_;
  double correction_seconds_ = 0;
  Index refined_rows_ = 0;
};

}  // namespace zq
