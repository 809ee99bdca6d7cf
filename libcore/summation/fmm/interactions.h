#pragma once

#include "summation/fmm/expansion_kind.h"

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

/// All that the fast sum knows of the physics.
struct SumShape {
  int dimension = 3;
  /// 0 for Laplace's equation.
  Complex wavenumber = 0;
  bool dipoles = false;
  bool gradients = false;
  /// As in Emitter.
  bool moments = false;
  /// The planes that one pass is expected to carry, and the time of its direct sum for one pair,
  /// over that of a Laplace pair.
  Index planes = 1;
  double pair_cost = 1;

  [[nodiscard]] const ExpansionKind& kind() const {
    return dimension == 2 ? kCircularExpansions : kSphericalExpansions;
  }
};

/// Walks both trees together. Each pair of boxes of one level is summed directly, translated with
/// the least degree that meets the tolerance, or split.
Interactions find_interactions(const SumShape& shape, const RootCube& root, Octree& sources,
                               Octree& targets, double tolerance);

}  // namespace zq
