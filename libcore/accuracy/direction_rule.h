#pragma once

#include "geometry/symmetry/symmetry.h"

namespace zq {

/// A rule that integrates a product of two harmonics of up to some degree over all directions.
struct DirectionRule {
  /// Its rings go about the last row of the frame. It repeats in `sectors` turns about that axis,
  /// and this is its part in the first of them. With 0, that is one direction on each ring.
  DirectionRule(int dimension, Index degree, const Rotation& frame, Index sectors);

  Vectors directions;
  /// Of each direction, with all its copies.
  std::vector<double> weights;
};

}  // namespace zq
