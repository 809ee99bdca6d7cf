#pragma once

#include "support/types.h"

// A plane is the real or the imaginary part of one channel of one column.
namespace zq {

/// The sizes of the batches in which planes go through the expansions. With waves they come in
/// complex pairs. Without, four together share their harmonics, which pays from three on.
inline std::vector<int> batches_of(Index planes, bool waves) {
  std::vector<int> batches;
  for (; planes > 0; planes -= batches.back()) batches.push_back(waves ? 2 : planes > 2 ? 4 : 1);
  return batches;
}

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
      // The last batch may have one plane to spare.
      : count_(count),
        points_(points),
        vectors_(vectors),
        numbers_((count % 4 == 3 ? count + 1 : count) * (vectors ? 4 : 1) * points) {}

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
