#pragma once

#include "correction/refined/tile.h"
#include "rules/window.h"
#include "summation/direct.h"

namespace zq {

/// A window over a ball. Without one, W is 0.
struct WindowedBall {
  const Window* window = nullptr;
  double radius = 0;
};

/// What one level sums for one target: the kernel times W_outer - W_inner. On a surface with
/// waves, only the kernel's singular part counts.
struct LevelPass {
  /// Its place among the rule's kernels.
  std::size_t kernel = 0;
  Spot spot;
  Vec3 normal{};
  WindowedBall outer;
  WindowedBall inner;
  /// A point that the sums leave out. On level 0, whose W_outer is 0 since the punctured sum has
  /// all other points already, this one gets the kernel times 1 - W_inner, and the smooth part.
  TilePoint hole;
  /// Whether the hole is the target, where only the smooth part is not 0.
  bool hole_is_target = false;
  /// If not 0, the pass has no windows. It sums the whole kernel times this over the outer ball,
  /// without the hole.
  double whole = 0;
};

/// Writes the kernel's blocks, times the weights, for a tile's points: each number of the block for
/// all points, and then the next.
using LevelRoutine = void (*)(const KernelGroup&, const LevelPass&, const Tile&, double* blocks);

LevelRoutine level_routine(const Kernel& kernel);

}  // namespace zq
