#pragma once

#include "correction/correction.h"
#include "summation/kernel_sum.h"
#include "support/sparse_rows.h"
#include "support/stopwatch.h"

namespace zq {

struct OperatorSettings {
  CorrectionSettings correction;
  SumSettings sum;
};

/// A punctured sum plus its sparse correction, for the kernels of one KernelSum. It refers to the
/// geometry.
class BoundaryOperator {
 public:
  BoundaryOperator(const Body& geometry, const std::vector<Kernel>& kernels,
                   const OperatorSettings& settings);
  /// Gives the values at the listed nodes, which rise.
  BoundaryOperator(const Body& geometry, const std::vector<Kernel>& kernels,
                   const OperatorSettings& settings, std::vector<Index> nodes);

  /// The sum of the kernels' potentials, each with its own density.
  [[nodiscard]] Field apply(std::span<const Field> densities) const;

  [[nodiscard]] double correction_seconds() const { return correction_seconds_; }
  [[nodiscard]] bool is_fast() const { return sum_.is_fast(); }

 private:
  /// Consecutive nodes, and the place of the first among the results.
  struct Piece {
    Index place = 0;
    RowBlock block;
  };

  void compute_corrections();
  void add_correction(const RowBlock& block, std::span<const Field> densities,
                      Complex* values) const;

  std::vector<Index> nodes_;
  Stopwatch watch_;
  Correction correction_;
  double correction_seconds_;
  KernelSum sum_;
  /// Blocks without values are over the memory budget, and are computed again for each application.
  std::vector<Piece> pieces_;
};

/// The punctured sum plus a correction matrix that was made elsewhere, applied to each density.
std::vector<Field> apply_with_matrix(const Body& geometry, const Kernel& kernel,
                                     const SparseRows& matrix, const std::vector<Field>& densities,
                                     const SumSettings& settings);

}  // namespace zq
