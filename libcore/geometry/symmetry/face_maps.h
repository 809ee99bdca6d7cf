#pragma once

// The symmetries of a body whose ruled faces have no grid line around an axis.
#include <optional>

#include "geometry/bodies/body.h"
#include "geometry/symmetry/copies.h"

namespace zq {

/// The faces of one such body, about a centre. It refers to the body.
class FaceMaps {
 public:
  /// The mean of the faces' middles, which every symmetry of the shape keeps.
  static Vec3 centre_of(const Body& body);

  FaceMaps(const Body& body, const Vec3& centre);

  /// Those that it may repeat about.
  [[nodiscard]] std::vector<Vec3> likely_axes() const;
  /// How often its faces repeat in a turn about the frame's last row.
  [[nodiscard]] Index order_about(const Rotation& frame) const;
  /// The normals of the planes through an axis that may mirror it.
  [[nodiscard]] std::vector<Vec3> likely_meridians(const Vec3& axis) const;

  /// The image of each node, if an orthogonal map takes each patch onto one with as many nodes.
  [[nodiscard]] std::optional<std::vector<Index>> images(const Rotation& map) const;

 private:
  /// A patch that is another's image, and the one of a square's eight symmetries that it takes.
  struct Match {
    std::size_t patch = 0;
    int symmetry = 0;
  };
  [[nodiscard]] std::optional<Match> match(std::size_t patch, const Rotation& map) const;
  /// The middles as far from an axis as the farthest, and as far along it. That one comes first.
  [[nodiscard]] std::vector<Vec3> outer_ring(const Vec3& axis) const;

  const Patches& patches_;
  double slack_;
  /// By patch, from the centre. The corners run across first.
  std::vector<Vec3> middles_;
  std::vector<std::array<Vec3, 4>> corners_;
};

}  // namespace zq
