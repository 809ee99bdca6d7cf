// Where the bodies of a boundary come nearest to each other.
#pragma once

#include <memory>

#include "geometry/bodies/boundary.h"
#include "geometry/interpolation/chart.h"

namespace zq {

/// The nearest points of two bodies.
struct Approach {
  std::array<std::size_t, 2> bodies{};
  /// The side of each body that the other lies on, as in side_of. Both are 0 if they cross or
  /// touch.
  std::array<int, 2> sides{};
  /// Infinite for bodies that are farther apart than was asked, or have corners. They have no
  /// places, and neither has a plane, which comes second.
  double gap = std::numeric_limits<double>::infinity();
  std::array<Place, 2> places{};
};

/// It refers to the boundary.
class Approaches {
 public:
  /// Of every pair that is nested, or within so many of either body's longest steps. With 0, it
  /// finds little more than which bodies hold or cross each other.
  Approaches(const Boundary& boundary, double steps);

  [[nodiscard]] const std::vector<Approach>& pairs() const { return pairs_; }
  /// Only of the bodies in some pair.
  [[nodiscard]] const Chart& chart(std::size_t body) const { return *charts_[body]; }

 private:
  std::vector<std::unique_ptr<Chart>> charts_;
  std::vector<Approach> pairs_;
};

}  // namespace zq
