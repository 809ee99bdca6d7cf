#include "geometry/meshes/polyhedron.h"

#include <map>

#include "geometry/meshes/facet_pieces.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {

namespace {

/// A cut has no singularity but those of its vertices. Its nodes crowd as for an edge that turns by
/// this share of theirs, with which an L and a hexagonal prism take the fewest nodes to 5 digits.
constexpr double kShareOfTurn = 0.3;

/// Whether a line passes through a triangle or its rim, without lying in its plane.
bool pierces(const std::array<Vec3, 2>& line, const std::array<Vec3, 3>& corners, double slack,
             Vec3& at) {
  Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  normal = normalized(normal);
  const std::array heights{dot(line[0] - corners[0], normal), dot(line[1] - corners[0], normal)};
  if (std::ranges::min(heights) > slack || std::ranges::max(heights) < -slack ||
      std::abs(heights[0] - heights[1]) <= 2 * slack)
    return false;
  at = line[0] + std::clamp(heights[0] / (heights[0] - heights[1]), 0.0, 1.0) * (line[1] - line[0]);
  for (int k = 0; k < 3; ++k) {
    const Vec3 side = corners[(k + 1) % 3] - corners[k];
    if (dot(cross(side, at - corners[k]), normal) < -slack * length(side)) return false;
  }
  return true;
}

/// Sweeps along x, over the triangles and the sides of others that share no vertex with them.
void check_crossings(const std::vector<Vec3>& vertices, const std::vector<Piece>& pieces) {
  struct Triangle {
    std::array<Index, 3> corners;
    Vec3 low;
    Vec3 high;
  };
  std::vector<Triangle> all;
  double slack = 0;
  for (const Piece& piece : pieces) {
    for (std::size_t k = 2; k < piece.size(); ++k) {
      Triangle own{{piece[0], piece[k - 1], piece[k]}, vertices[piece[0]], vertices[piece[0]]};
      for (int n = 0; n < 9; ++n) {
        const double value = vertices[own.corners[n / 3]][n % 3];
        own.low[n % 3] = std::min(own.low[n % 3], value);
        own.high[n % 3] = std::max(own.high[n % 3], value);
        slack = std::max(slack, limits::kShortestEdge * std::abs(value));
      }
      all.push_back(own);
    }
  }
  const auto check = [&](const Triangle& one, const Triangle& other) {
    for (int k = 0; k < 3; ++k) {
      const Arrow side{other.corners[k], other.corners[(k + 1) % 3]};
      if (Vec3 at{};
          !contains(one.corners, side[0]) && !contains(one.corners, side[1]) &&
          pierces({vertices[side[0]], vertices[side[1]]},
                  {vertices[one.corners[0]], vertices[one.corners[1]], vertices[one.corners[2]]},
                  slack, at))
        throw InputError("the surface crosses or touches itself at {}", point_text(at, 3));
    }
  };
  std::ranges::stable_sort(all, {}, [](const Triangle& each) { return each.low[0]; });
  for (auto a = all.begin(); a != all.end(); ++a) {
    for (auto b = a + 1; b != all.end() && b->low[0] <= a->high[0] + slack; ++b) {
      if (std::max({a->low[1] - b->high[1], b->low[1] - a->high[1], a->low[2] - b->high[2],
                    b->low[2] - a->high[2]}) > slack)
        continue;
      check(*a, *b);
      check(*b, *a);
    }
  }
}

/// The openings of a polyhedron's edges, and the narrowest at each vertex.
class Openings {
 public:
  explicit Openings(const Polyhedron& polyhedron) : at_vertices_(polyhedron.vertices.size(), kPi) {
    std::map<Arrow, Vec3> normals;
    for (const Polyhedron::Facet& facet : polyhedron.facets) {
      for (const Arrow& side : facet.sides) normals[side] = facet.normal;
    }
    for (const auto& [side, normal] : normals) {
      const double opening = angle_between(-1 * normal, normals.at({side[1], side[0]}));
      if (opening * 180 / kPi < limits::kSharpestCorner) {
        throw InputError(
            "the edge from {} to {} is a fold: its faces meet at {:.2g} degrees, and the least is "
            "{}",
            point_text(polyhedron.vertices[side[0]], 3),
            point_text(polyhedron.vertices[side[1]], 3), opening * 180 / kPi,
            limits::kSharpestCorner);
      }
      of_edges_[side] = opening;
      at_vertices_[side[0]] = std::min(at_vertices_[side[0]], opening);
    }
  }

  [[nodiscard]] double at(Index vertex) const {
    return vertex < std::ssize(at_vertices_) ? at_vertices_[vertex] : kPi;
  }

  /// A slight edge may end in a sharp vertex, as a cut does.
  [[nodiscard]] double between(Index from, Index to) const {
    const auto edge = of_edges_.find({from, to});
    return std::min(edge != of_edges_.end() ? edge->second : kPi,
                    opening_of_cut(std::min(at(from), at(to))));
  }

 private:
  std::map<Arrow, double> of_edges_;
  std::vector<double> at_vertices_;
};

/// The lines go from the piece's first side to its last corner, or to the opposite side.
Face face_of(const Piece& piece, const std::vector<Vec3>& vertices, const Openings& openings) {
  const Index a = piece[1];
  const Index b = piece[0];
  const Index c = piece[2];
  const Index d = piece.back();
  return {.kind = Face::Kind::ruled,
          .edge = {vertices[a], vertices[b]},
          .opposite = {vertices[c], vertices[d]},
          .openings = {{{openings.between(a, b), c == d ? openings.at(c) : openings.between(c, d)},
                        {openings.between(a, c), openings.between(b, d)}}}};
}

}  // namespace

double opening_of_cut(double at_vertex) { return kPi - kShareOfTurn * (kPi - at_vertex); }

Patches patches_of(const Polyhedron& polyhedron) {
  const Openings openings(polyhedron);
  std::vector<Vec3> vertices = polyhedron.vertices;
  std::vector<Piece> pieces;
  for (const Polyhedron::Facet& facet : polyhedron.facets)
    std::ranges::move(pieces_of(facet, vertices), std::back_inserter(pieces));
  check_crossings(vertices, pieces);
  Patches patches;
  for (const Piece& piece : pieces) patches.list.push_back({face_of(piece, vertices, openings)});
  patches.check();
  return patches;
}

}  // namespace zq
