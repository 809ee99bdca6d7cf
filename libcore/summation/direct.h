#pragma once

#include <span>

#include "kernels/hankel_table.h"
#include "kernels/kernel.h"

namespace zq {

/// Points with unit normals, which may be left empty where no kernel uses them.
struct Cloud {
  Vectors points;
  Vectors normals;

  [[nodiscard]] Index size() const { return points.size(); }
  [[nodiscard]] Vec3 normal(Index k) const { return normals.empty() ? Vec3{} : normals[k]; }
  [[nodiscard]] Cloud select(const std::vector<Index>& indices) const {
    return {points.select(indices), normals.select(indices)};
  }
};

struct Targets {
  Cloud cloud;
  /// For each target, the index of the source that it leaves out. Empty off the boundary.
  std::vector<double> punctures;
};

/// Where a source's normal and strengths start among its numbers.
inline constexpr int kSourceNormal = 3;
inline constexpr int kSourceStrengths = 6;

/// For each source: its point, its normal, and then for each of the group's strength_sets() and
/// each component `width` numbers, which are the strengths of all columns. They are complex where
/// the kernels are. Set k includes the scale of kernel k.
struct SourceList {
  Index width = 1;
  /// The numbers for each source.
  Index size = kSourceStrengths;
  std::vector<double> numbers{};
};

/// Whether a sum by terms finds its radial functions once for all outputs and columns. The others
/// are powers of 1 / r, whose root and division overlap the terms of the source before.
constexpr bool keeps_radials(int dimension, Pde pde) {
  return dimension == 2 || has_waves(pde) || pde == Pde::none;
}

/// Kernels of one medium that are summed in one pass. They form a matrix, given row by row. Its
/// columns are the inputs: one density, or those of a single and a double layer. Its rows are the
/// outputs, so {slp, dlp, slpn, dlpn} gives the value and the flux of both layers together.
class KernelGroup {
 public:
  /// `reach` bounds the distances between sources and targets.
  KernelGroup(std::vector<Kernel> kernels, double reach);

  [[nodiscard]] const std::vector<Kernel>& kernels() const { return kernels_; }
  [[nodiscard]] const Kernel& first() const { return kernels_.front(); }
  [[nodiscard]] const HankelTable& hankel() const { return hankel_; }

  [[nodiscard]] Index inputs() const { return inputs_; }
  [[nodiscard]] Index outputs() const { return std::ssize(kernels_) / inputs_; }
  [[nodiscard]] const Kernel& at(Index output, Index input) const {
    return kernels_[output * inputs_ + input];
  }
  /// The components of the outputs before this one.
  [[nodiscard]] Index rows_before(Index output) const;

  /// Whether so many numbers a component are summed through blocks of entries, or term by term.
  [[nodiscard]] bool forms_blocks(Index width) const;
  /// Blocks take one set of strengths for each input, and terms one for each kernel.
  [[nodiscard]] Index strength_sets(Index width) const {
    return forms_blocks(width) ? inputs_ : std::ssize(kernels_);
  }
  /// The time of one pair for so many numbers a component, over that of a Laplace pair.
  [[nodiscard]] double pair_cost(Index width) const;

  /// Adds the direct sums over some ranges of sources to the values of the targets in `range`. Each
  /// target has `width` numbers for each component of each output. Runs on the calling thread.
  void add_sums(const SourceList& sources, std::span<const Range> source_ranges,
                const Targets& targets, Range range, double* values) const;

 private:
  std::vector<Kernel> kernels_;
  Index inputs_;
  /// Whether each output can be summed without forming blocks.
  bool has_routines_;
  HankelTable hankel_;
};

}  // namespace zq
