#pragma once

#include "geometry/meshes/polyhedron.h"

namespace zq {

/// The three or four corners of a convex part of a face, in the sense of its sides. A triangle's
/// last one is to be its tip.
using Piece = std::vector<Index>;

/// A convex face of five or more corners gives a fan about a new vertex, which keeps its symmetry.
/// Any other is cut between its own vertices. Refuses a face whose sides cross.
std::vector<Piece> pieces_of(const Polyhedron::Facet& facet, std::vector<Vec3>& vertices);

/// The triangles of a polygon, which need not be convex or quite flat. Corners may repeat.
std::vector<Piece> triangles_of(std::vector<Index> corners, const std::vector<Vec3>& vertices);

}  // namespace zq
