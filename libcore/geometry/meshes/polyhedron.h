#pragma once

#include "geometry/patches/patches.h"

namespace zq {

/// From one vertex to another.
using Arrow = std::array<Index, 2>;

/// A closed surface of flat faces.
struct Polyhedron {
  struct Facet {
    /// The sides of its outline and of any holes, in any order. The face lies to their left, as
    /// seen from where the normal points.
    std::vector<Arrow> sides;
    /// Of length 1. Those of all faces point to one side of the surface.
    Vec3 normal{};
  };

  std::vector<Vec3> vertices;
  std::vector<Facet> facets;
};

/// Cuts each face into quadrilaterals and triangles. Refuses faces that cross, touch or fold back.
Patches patches_of(const Polyhedron& polyhedron);

/// That of a cut through a face, from a vertex whose sharpest edge has this opening.
double opening_of_cut(double at_vertex);

}  // namespace zq
