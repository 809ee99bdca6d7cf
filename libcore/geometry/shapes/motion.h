#pragma once

#include "geometry/bodies/body.h"

namespace zq {

/// A scaling, a rotation about an axis through the origin, and a shift, in that order.
struct Motion {
  double scale = 1;
  /// Of any length but 0.
  Vec3 axis{0, 0, 1};
  /// In radians, by the right-hand rule.
  double angle = 0;
  Vec3 shift{};
};

/// Refuses a motion after which the body's periods no longer repeat about the z axis.
Body moved(const Body& body, const Motion& motion);

}  // namespace zq
