#pragma once

#include <optional>

#include "geometry/bodies/body.h"
#include "geometry/symmetry/copies.h"

namespace zq {

/// What turns and mirrors about a centre do to one body's nodes. It refers to the body.
class NodeMaps {
 public:
  /// By node.
  using Images = std::vector<Index>;

  /// Without a centre it takes one that every symmetry of the body keeps.
  static std::unique_ptr<NodeMaps> of(const Body& body, std::optional<Vec3> centre = {});

  explicit NodeMaps(const Vec3& centre) : centre_(centre) {}
  virtual ~NodeMaps() = default;
  NodeMaps(const NodeMaps&) = delete;
  NodeMaps& operator=(const NodeMaps&) = delete;

  [[nodiscard]] const Vec3& centre() const { return centre_; }
  /// The directions that the shape may repeat about.
  [[nodiscard]] virtual std::vector<Vec3> likely_axes() const = 0;
  /// The greatest divisor of `order` by which it repeats about the frame's last row. All numbers
  /// divide 0.
  [[nodiscard]] virtual Index order_about(const Rotation& frame, Index order) const = 0;
  /// The normals of the planes through an axis that may mirror it.
  [[nodiscard]] virtual std::vector<Vec3> likely_meridians(const Vec3& axis) const = 0;

  /// Under the turn by one of `order` sectors about the frame's last row. The points are not
  /// compared.
  [[nodiscard]] virtual std::optional<Images> turned(const Rotation& frame, Index order) const = 0;
  /// The ways in which a mirror may map them. It lies across the axis, or holds it.
  [[nodiscard]] virtual std::vector<Images> mirrored(const Rotation& mirror, bool across) const = 0;

 private:
  Vec3 centre_;
};

/// For a body whose turns move its parameter u.
std::unique_ptr<NodeMaps> line_maps(const Body& body, std::optional<Vec3> centre);
/// For one without a grid line around an axis, whose turns exchange its faces.
std::unique_ptr<NodeMaps> face_maps(const Body& body, std::optional<Vec3> centre);

/// How far a body's node may lie from its image by round-off alone.
double round_off_of_images(const Body& body);

}  // namespace zq
