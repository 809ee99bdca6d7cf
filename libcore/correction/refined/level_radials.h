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

/// The packs of a tile that reach into a ball, by their first points.
struct PackList {
  /// Packs that go through a window together, for the sake of the pipeline.
  static constexpr Index kGroup = 4;

  std::array<Index, Tile::kPoints + kGroup> firsts;
  Index size = 0;

  [[nodiscard]] std::span<const Index> all() const { return std::span(firsts).first(size); }
  /// Keeps the first so many, and fills the last group with repeats.
  void close(Index count) {
    size = count;
    for (Index n = 0; size > 0 && n < kGroup; ++n) firsts[size + n] = firsts[size - 1];
  }
};

/// What the kernels of one medium share at a tile's points. Only the listed packs are set.
struct alignas(64) TileRadials {
  /// The real and imaginary parts of the radial functions, times the windows and the weights.
  /// Without waves only the first is set.
  std::array<Tile::Values, 2> green;
  std::array<Tile::Values, 2> slope;
  Tile::Values inverse_square;
  PackList packs;
};

/// Whether two kernels have the same radial functions.
bool share_radials(const Kernel& a, const Kernel& b);

using RadialRoutine = void (*)(const KernelGroup&, const LevelPass&, const Tile&, TileRadials&);

RadialRoutine radial_routine(const Kernel& kernel);

}  // namespace zq
