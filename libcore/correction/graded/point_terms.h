#pragma once

#include "correction/refined/level_blocks.h"

namespace zq {

/// Some kernels times a weight, at many sources around one target. The vectors' lanes hold sources,
/// since the target is alone.
class PointTerms {
 public:
  /// In the plane, `reach` bounds the sources' distances.
  PointTerms(const std::vector<Kernel>& kernels, double reach);

  /// In the blocks of all kernels.
  [[nodiscard]] Index numbers() const { return numbers_; }

  /// The sources are relative to the target. `terms` gets each number of each kernel's block for
  /// all sources, and then the next.
  void find(const Cloud& sources, std::span<const double> weights, const Vec3& target_normal,
            std::vector<double>& terms) const;

 private:
  struct Entry {
    Kernel kernel;
    RadialRoutine radials;
    LevelRoutine blocks;
    /// Empty if the kernel has the radial functions of the one before it.
    std::optional<KernelGroup> medium;
  };

  std::vector<Entry> entries_;
  Index numbers_ = 0;
};

}  // namespace zq
