#pragma once

#include "correction/refined/sink.h"
#include "operators/working_grid.h"

namespace zq {

/// Splines of the densities on a working grid, made when a tile first needs them. It refers to its
/// arguments.
class FineDensities {
 public:
  FineDensities(const WorkingGrid& grid, const std::vector<Kernel>& kernels);

  [[nodiscard]] const Columns& at_nodes(std::size_t kernel) const {
    return grid_.densities[kernel];
  }
  [[nodiscard]] Index columns() const { return at_nodes(0).count; }
  [[nodiscard]] const Kernel& kernel(std::size_t k) const { return kernels_[k]; }
  /// Whether each component has an imaginary part after its real one.
  [[nodiscard]] bool complex() const { return complex_; }
  /// A kernel's density on a tile, which keeps it: by component, column, part and point.
  [[nodiscard]] const double* on(const Tile& tile, std::size_t body, std::size_t kernel) const;

 private:
  const WorkingGrid& grid_;
  const std::vector<Kernel>& kernels_;
  bool complex_;
  mutable std::once_flag made_;
  /// By body and kernel.
  mutable std::vector<std::vector<Interpolant>> splines_;
};

/// Applies corrections as they come, without making rows.
class ValueSink final : public Sink {
 public:
  explicit ValueSink(const FineDensities& densities)
      : densities_(densities),
        sums_(densities.kernel(0).signature.rows * densities.columns()),
        squares_(densities.columns()),
        graded_sizes_(densities.columns()) {}

  void add(std::size_t kernel, std::size_t body, const Tile& tile, double* blocks) override;
  void add(std::size_t kernel, const BlockRows& row) override;
  void end_target() override;

  /// The sum over the kernels, by target so far, component and column.
  [[nodiscard]] const Field& values() const { return values_; }
  /// By column, the largest root of the sum of the squares of one target's terms in the graded
  /// rule. It sets their round-off.
  [[nodiscard]] const std::vector<double>& graded_sizes() const { return graded_sizes_; }

 private:
  const FineDensities& densities_;
  Field sums_;
  Field values_;
  std::vector<double> squares_;
  std::vector<double> graded_sizes_;
};

}  // namespace zq
