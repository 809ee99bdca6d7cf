#pragma once

#include "geometry/bodies/body.h"
#include "support/columns.h"

namespace zq {

/// For each node, the mean area of a closed body's cells over the node's own. A density that is
/// this times a smooth function has a smooth single layer, even where the area is far from smooth.
/// With corners it is 1, since the cells there shrink to nothing.
std::vector<double> evening_factors(const Body& body);

/// What a closed body can do as a whole: a scalar on it can be constant, and a vector field can be
/// that of a rigid motion. The modes are the translations along the axes, and then the spins about
/// the centroid, at a rate of 1 / radius. So all have one size, whatever the unit of length.
class RigidModes {
 public:
  RigidModes(const Body& body, Index components);

  [[nodiscard]] Index count() const { return components_ * (components_ + 1) / 2; }
  [[nodiscard]] const Vec3& centroid() const { return centroid_; }
  /// 1 for a translation, and the radius for a spin.
  [[nodiscard]] double arm(Index mode) const { return mode < components_ ? 1 : radius_; }

  /// Each as a column, on any grid of the body.
  [[nodiscard]] Columns on(const Body& body) const;
  /// Densities whose integral with one mode is 1, and with the others 0. They have the evening
  /// factors.
  [[nodiscard]] Columns duals_on(const Body& body) const;

 private:
  Index components_;
  Vec3 centroid_{};
  double radius_ = 0;
};

}  // namespace zq
