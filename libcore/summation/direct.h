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
  [[nodiscard]] Cloud select(const std::vector<Index>& indices) const {
    return {points.select(indices), normals.select(indices)};
  }
};

struct Targets {
  Cloud cloud;
  /// For each target, the index of the source that it leaves out. Empty off the boundary.
  std::vector<double> punctures;
};

class KernelGroup;
using DirectRoutine = void (*)(const KernelGroup&, const double*, std::span<const Range>,
                               const Targets&, Range, double*);

/// One kernel, or a single and a double layer that are summed in one pass, each with its density.
class KernelGroup {
 public:
  /// `reach` bounds the distances between sources and targets.
  KernelGroup(std::vector<Kernel> kernels, double reach);

  [[nodiscard]] const std::vector<Kernel>& kernels() const { return kernels_; }
  [[nodiscard]] const Kernel& first() const { return kernels_.front(); }
  [[nodiscard]] const HankelTable& hankel() const { return hankel_; }

  /// The numbers for each source: its point, its normal, and then for each kernel its strength.
  [[nodiscard]] Index source_size() const;
  /// The numbers for each target: a value for each of the kernel's rows.
  [[nodiscard]] Index target_size() const {
    return Index{first().signature.rows} * first().parts();
  }

  /// Adds to the values of the targets in `range` the direct sums over some ranges of sources.
  /// Strengths include the kernel's scale. Runs on the calling thread.
  void add_sums(const double* sources, std::span<const Range> source_ranges, const Targets& targets,
                Range range, double* values) const {
    routine_(*this, sources, source_ranges, targets, range, values);
  }

 private:
  std::vector<Kernel> kernels_;
  DirectRoutine routine_;
  HankelTable hankel_;
};

/// Where a source's normal and strengths start among its numbers.
inline constexpr int kSourceNormal = 3;
inline constexpr int kSourceStrengths = 6;

}  // namespace zq
