#pragma once

#include "correction/refined/tile.h"

namespace zq {

/// A basis at one line of a tile, as dense matrices that are padded with zeros.
struct alignas(64) Taps {
  /// A line spans up to two steps of the basis for each of its points.
  static constexpr int kMost = 2 * Tile::kLine + Basis::kMostWidth;
  using Matrix = std::array<std::array<double, Tile::kLine>, kMost>;

  /// By function, and then by point. Slopes are per step of the tile.
  Matrix values;
  Matrix slopes;
  std::array<std::array<double, kMost>, Tile::kLine> by_point;
  /// The functions that reach the line.
  Index size;
};

struct PlacedTaps {
  const Taps* taps;
  /// The first function's index.
  Index first;
};

/// For the line that starts at `first` along an axis of the tile, in a basis with `factor` steps to
/// each of the grid's. Points beyond the grid's end repeat its last. Most lines share their taps,
/// so each thread keeps some; they hold until its next call for that axis.
PlacedTaps taps_for(const Basis& basis, int factor, const Tile& tile, int axis, Index first);

}  // namespace zq
