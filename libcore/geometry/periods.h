// Shapes and fields that repeat by rotation about the z axis.
#pragma once

#include "geometry/boundary.h"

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

/// The nodes of the first period of each body, which rise.
std::vector<Index> period_nodes(const Boundary& boundary);

/// A field with one component repeats as it is, and one with more turns as a vector.
Field all_periods(const Boundary& boundary, Field period);
Field first_period(const Boundary& boundary, Field whole);

}  // namespace zq
