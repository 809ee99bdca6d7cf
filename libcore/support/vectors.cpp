#include "support/vectors.h"

#include <algorithm>

#include <fmt/format.h>

namespace zq {

std::string point_text(const Vec3& point, int dimension) {
  // Adding 0 drops the sign of a zero.
  const Vec3 plain = point + Vec3{};
  return fmt::format("({:.6g})", fmt::join(plain.begin(), plain.begin() + dimension, ", "));
}

Vectors Vectors::select(const std::vector<Index>& indices) const {
  Vectors chosen(empty() ? 0 : std::ssize(indices));
  for (Index i = 0; i < chosen.size(); ++i) chosen.set(i, (*this)[indices[i]]);
  return chosen;
}

Ball bounding_ball(const Vectors& points, Range range) {
  Ball ball;
  if (range.size() == 0) return ball;
  for (int c = 0; c < 3; ++c) {
    const auto begin = points.axis[c].begin();
    const auto [low, high] = std::minmax_element(begin + range.first, begin + range.last);
    ball.centre[c] = (*low + *high) / 2;
  }
  for (Index i = range.first; i < range.last; ++i) {
    ball.radius = std::max(ball.radius, length(points[i] - ball.centre));
  }
  return ball;
}

}  // namespace zq
