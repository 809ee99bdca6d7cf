#pragma once

#include <vector>

#include "support/vectors.h"

namespace zq {

/// A share of the way along an edge, and 1 less it. Each keeps its own digits near its end.
struct Fraction {
  double done = 0;
  double left = 1;

  static Fraction of(double done) { return {done, 1 - done}; }
};

/// A point as a nearby corner plus an offset, so that short distances there do not cancel.
struct Anchored {
  Vec3 anchor{};
  Vec3 offset{};

  [[nodiscard]] Vec3 rounded() const { return anchor + offset; }
  Vec3 operator-(const Anchored& other) const {
    return (anchor - other.anchor) + (offset - other.offset);
  }
};

/// A smooth piece of a curve between two corners: from + s (to - from) + s (1 - s) bulge(2 s - 1).
struct Edge {
  Vec3 from{};
  Vec3 to{};
  /// A Chebyshev series, which is empty on a straight edge.
  std::vector<Vec3> bulge{};

  [[nodiscard]] bool straight() const { return bulge.empty(); }
  [[nodiscard]] Anchored point(Fraction at) const;
  /// The derivative in s.
  [[nodiscard]] Vec3 tangent(Fraction at) const;

  /// The number of equal steps in s whose chords follow the edge closely: 1 if it is straight.
  [[nodiscard]] Index chords() const;
  /// Where the k-th of them starts.
  [[nodiscard]] Fraction chord_start(Index k) const;
  /// Of those chords.
  [[nodiscard]] double rough_length() const;

  /// The local minimum of the distance to a point, from a start near it.
  [[nodiscard]] Fraction foot(const Vec3& target, Fraction start) const;
  [[nodiscard]] Fraction nearest(const Vec3& target) const;
};

}  // namespace zq
