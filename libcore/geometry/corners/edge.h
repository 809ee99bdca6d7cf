#pragma once

#include <functional>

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

/// For a fraction of a path: the way from its point to a target, and the point's derivative.
using Probe = std::function<std::array<Vec3, 2>(Fraction)>;

/// The local minimum of the distance to the target, from a start near it.
Fraction foot_of(const Probe& probe, Fraction start);
/// The least of those, on a path that so many equal steps follow closely.
Fraction nearest_of(const Probe& probe, Index steps);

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

  /// It refers to the edge.
  [[nodiscard]] Probe probe(const Vec3& target) const;
};

}  // namespace zq
