#pragma once

#include "geometry/corners/edge.h"

namespace zq {

/// How the nodes of one edge crowd toward its ends. The steps are a box smoothed by a Gaussian:
/// equal along the middle, and falling faster than any power beyond. That map is entire, and so a
/// power of the distance to a corner is smooth in the nodes' count.
struct Grading {
  Index nodes = 0;
  /// The Gaussian's standard deviation, in steps.
  double width = 1;
  /// The first node lies so many widths beyond the box.
  double depth = 1;

  /// The one whose first node lies at a share `least` of the edge, or as near as so many nodes
  /// allow.
  static Grading of(Index nodes, double least);

  /// Places count steps from the first node, and may lie beyond both ends.
  [[nodiscard]] Fraction fraction(double place) const;
  /// The derivative of the fraction.
  [[nodiscard]] double rate(double place) const;
  /// The way back. Beyond the first or the last node, it gives that node's place.
  [[nodiscard]] double place_of(Fraction at) const;

  /// Refuses numbers that give no such map.
  void check() const;

  static constexpr Index kLeastNodes = 8;

 private:
  [[nodiscard]] double last() const { return static_cast<double>(nodes - 1); }
  /// The box's length, in widths.
  [[nodiscard]] double box() const { return last() / width - 2 * depth; }
};

}  // namespace zq
