#pragma once

#include <optional>

#include <span>
#include "geometry/symmetry/congruence.h"

namespace zq {

/// How often all of a boundary's shapes repeat in a turn about one axis, where a turn moves their
/// parameter u or their ruled faces. It is 0 for bodies of revolution. The grids need not share the
/// symmetry.
Index order_of_shapes(const Boundary& boundary);

/// The turns about one axis that map each body's nodes onto one another, with two kinds of mirrors.
/// A sector has the first nodes of each grid line, or on ruled faces the first of each set of
/// images. The turns take it to all others.
class Symmetry {
 public:
  /// None: one sector has all nodes.
  explicit Symmetry(Boundary boundary);
  /// All that the nodes have to round-off. No node is farther from its image than `tolerance` times
  /// its body's thickness. Without a turn, no mirror is sought.
  Symmetry(Boundary boundary, double tolerance);

  [[nodiscard]] const Boundary& boundary() const { return boundary_; }
  [[nodiscard]] Index order() const { return order_; }
  /// Orthonormal rows, of which the last is the axis.
  [[nodiscard]] const Rotation& frame() const { return frame_; }
  /// A point on the axis.
  [[nodiscard]] const Vec3& centre() const { return centre_; }
  /// By so many sectors.
  [[nodiscard]] Rotation turn(Index sectors) const;
  /// In a field that has only the nodes of these bodies.
  [[nodiscard]] Copies sectors(const BodyList& bodies) const;

  enum class Plane {
    /// Across the axis. Its mirror keeps each sector.
    equator,
    /// Through the axis. Its mirror reverses the turns.
    meridian,
  };
  [[nodiscard]] bool has(Plane plane) const {
    return normals_[static_cast<int>(plane)].has_value();
  }
  [[nodiscard]] Rotation reflection(Plane plane) const;
  /// For each node of the first sector of these bodies, its mirror image.
  [[nodiscard]] std::vector<Copies::Origin> images(Plane plane, const BodyList& bodies) const;

 private:
  /// By node of one body.
  using Images = std::vector<Index>;

  /// What the maps do to one body's nodes.
  struct Orbits {
    /// The nodes of each sector in turn.
    std::vector<Index> sectors;
    /// By plane.
    std::array<Images, 2> mirrored;
  };

  [[nodiscard]] std::optional<Images> mirrored(const Body& body, Plane plane, const Vec3& normal,
                                               double tolerance) const;
  void seek_mirror(Plane plane, const Vec3& normal, double tolerance, std::vector<Orbits>& orbits);

  Boundary boundary_;
  Index order_ = 1;
  Rotation frame_ = kNoRotation;
  Vec3 centre_{};
  /// By plane.
  std::array<std::optional<Vec3>, 2> normals_;
  /// By body. Null with one sector.
  std::shared_ptr<const std::vector<Orbits>> orbits_;
};

}  // namespace zq
