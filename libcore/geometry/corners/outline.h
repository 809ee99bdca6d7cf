#pragma once

#include "geometry/corners/edge.h"

namespace zq {

/// A closed curve with corners. Each edge starts where the one before it ends.
struct Outline {
  std::vector<Edge> edges;
  /// How far curved edges may lie from the shape that they were fitted to.
  double uncertainty = 0;

  /// The narrower of the two angles at the start of an edge, from 0 to pi.
  [[nodiscard]] double opening(std::size_t edge) const;

  /// The ends of the edges' chords.
  [[nodiscard]] Vectors vertices() const;

  /// Refuses an edge that stops, a cusp, and edges that cross or touch.
  void check() const;
};

/// Whether two closed chains of straight lines cross, or come within a slack of each other.
bool chains_meet(const Vectors& a, const Vectors& b, double slack);

}  // namespace zq
