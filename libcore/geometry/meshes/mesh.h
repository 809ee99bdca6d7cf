#pragma once

#include "support/vectors.h"

namespace zq {

/// Triangles, by the numbers of their corners.
struct Mesh {
  using Triangle = std::array<Index, 3>;

  std::vector<Vec3> vertices;
  std::vector<Triangle> triangles;
  /// Once it is closed: by triangle, those beyond its sides. Side k starts at corner k.
  std::vector<Triangle> neighbours{};

  [[nodiscard]] const Vec3& corner(Index triangle, int k) const {
    return vertices[triangles[triangle][k]];
  }
  [[nodiscard]] Vec3 middle(Index triangle) const {
    return 1.0 / 3 * (corner(triangle, 0) + corner(triangle, 1) + corner(triangle, 2));
  }
  /// Its normal times its area.
  [[nodiscard]] Vec3 area(Index triangle) const {
    return 0.5 * cross(corner(triangle, 1) - corner(triangle, 0),
                       corner(triangle, 2) - corner(triangle, 0));
  }
  /// The largest size of a coordinate.
  [[nodiscard]] double reach() const;
};

/// The connected parts of a mesh, whose triangles then all turn the same way. It joins vertices
/// that agree in single precision. Refuses a mesh with a hole, or with more than two triangles at a
/// side.
std::vector<Mesh> closed_parts(Mesh mesh);

}  // namespace zq
