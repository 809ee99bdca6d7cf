// Shapes and fields that repeat by rotation about the z axis.
#pragma once

#include "geometry/bodies/boundary.h"

namespace zq {

/// The angle from one period to the next, whose sign says which way u runs; 0 without periods.
double turn_of(const Samples& samples);

/// Turns the first two components of a vector about the z axis.
struct Turn {
  explicit Turn(double angle) : cosine(std::cos(angle)), sine(std::sin(angle)) {}

  template <class Value>
  void apply(Value& x, Value& y) const {
    const Value turned = cosine * x - sine * y;
    y = sine * x + cosine * y;
    x = turned;
  }

  double cosine;
  double sine;
};

/// The whole shape from one of its periods. Drops a last column that repeats the first, and refuses
/// a period that does not join its rotated copy.
Samples all_periods(Samples period, Index periods);
/// Its grid has one period's size, and does not close.
Samples first_period(const Samples& whole);
/// Whether a whole shape is the rotated copies of its first period, to the precision of most files.
bool repeats(const Samples& whole);
/// The most times that a shape repeats on its own grid, up to a hundred.
Index symmetry_of(Samples whole);
/// The exact copies of the first period. Refuses a shape that does not repeat.
Samples made_to_repeat(const Samples& whole);

/// The interpolant of vectors that turn from one period to the next, on another grid. The work is
/// that of one period.
Vectors resample_turning(const Vectors& vectors, const Grid& from, const Grid& to, double turn);

/// How a boundary's nodes and fields repeat. Most boundaries have one period, and the same answers
/// hold for them.
class Periods {
 public:
  explicit Periods(Boundary boundary) : boundary_(std::move(boundary)) {}

  [[nodiscard]] Index count() const { return boundary_.periods(); }
  /// From the first period to a later copy, or back for a negative one.
  [[nodiscard]] Turn turn(Index copy) const {
    return Turn(static_cast<double>(copy) * boundary_.bodies().front().turn());
  }

  /// The nodes of the first period of each body, which rise.
  [[nodiscard]] std::vector<Index> nodes() const;
  /// A node as a copy of one of those.
  struct Folded {
    /// The place in that list.
    Index original = 0;
    Index copy = 0;
    /// So many nodes from this one on have consecutive originals, in the same copy.
    Index run = 0;
  };
  [[nodiscard]] Folded fold(Index node) const;

  /// A field over all periods. At each node it holds any number of values with `width` components,
  /// each for so many columns. Scalars repeat as they are, and wider values turn as vectors.
  [[nodiscard]] Field all(Field period, Index width, Index columns = 1) const;
  [[nodiscard]] Field first(Field whole) const;

 private:
  Boundary boundary_;
};

// The same in one call, for a field with one scalar or vector at each node.
inline std::vector<Index> period_nodes(const Boundary& boundary) {
  return Periods(boundary).nodes();
}
inline Field all_periods(const Boundary& boundary, Field period) {
  const Index width = std::ssize(period) / boundary.rows();
  return Periods(boundary).all(std::move(period), width);
}
inline Field first_period(const Boundary& boundary, Field whole) {
  return Periods(boundary).first(std::move(whole));
}

}  // namespace zq
