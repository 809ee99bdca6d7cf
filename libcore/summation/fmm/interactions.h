#pragma once

#include "summation/direct.h"
#include "summation/fmm/octree.h"

namespace zq {

/// A source box that acts on a target box through expansions of the given degree.
struct FarPair {
  Index source = 0;
  Index target = 0;
  /// The target's cell minus the source's.
  Cell offset{};
  int degree = 0;

  [[nodiscard]] int distance_squared() const {
    return offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
  }
};

/// Targets that sum some sources directly.
struct NearList {
  Range targets;
  std::vector<Range> sources;
};

struct LevelInteractions {
  /// Sorted by target.
  std::vector<FarPair> far;
  /// Their targets do not overlap.
  std::vector<NearList> near;
  /// The highest degree that each box needs; -1 for none.
  std::vector<int> source_degrees;
  std::vector<int> target_degrees;
};

struct Interactions {
  std::vector<LevelInteractions> levels;
  /// The work of one sum, in direct pairs.
  double cost = 0;
};

/// The real expansions that a box needs: 1 for Laplace, 2 for Helmholtz and 4 for a vector density.
int expansion_planes(const Kernel& kernel);

/// Walks both trees together. Each pair of boxes of one level is summed directly, translated with
/// the least degree that meets the tolerance, or split.
Interactions find_interactions(const KernelGroup& group, const RootCube& root, Octree& sources,
                               Octree& targets, double tolerance);

}  // namespace zq
