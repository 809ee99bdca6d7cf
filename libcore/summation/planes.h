#pragma once

#include "support/types.h"

// A plane is the real or the imaginary part of one channel of one column.
namespace zq {

/// Consecutive planes of a list.
struct PlaneView {
  double* first;
  Index points;
  int planes;
  bool vectors;

  /// Part 0 has the charges or the values, and parts 1 to 3 the dipoles or the gradients.
  [[nodiscard]] double* list(Index plane, int part) const {
    return first + (plane * (vectors ? 4 : 1) + part) * points;
  }
};

/// A number, and perhaps a vector, for each plane and point. All start as 0.
class Planes {
 public:
  Planes(Index count, Index points, bool vectors)
      : count_(count),
        points_(points),
        vectors_(vectors),
        numbers_(count * (vectors ? 4 : 1) * points) {}

  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] PlaneView view(Index first, int planes) {
    return {numbers_.data() + first * (vectors_ ? 4 : 1) * points_, points_, planes, vectors_};
  }

 private:
  Index count_;
  Index points_;
  bool vectors_;
  std::vector<double> numbers_;
};

}  // namespace zq
