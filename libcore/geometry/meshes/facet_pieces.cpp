#include "geometry/meshes/facet_pieces.h"

#include <map>
#include <set>

#include "support/error.h"
#include "support/messages.h"

namespace zq {

namespace {

/// Three points whose angle has a smaller sine lie on one line. Files of 6 digits bend one so much.
constexpr double kStraightSine = 1e-4;
/// Two triangles stay apart if the quadrilateral would have a wider angle, in radians. At 180
/// degrees its lines would not cross.
constexpr double kWidestAngle = 2.7;

/// A face in its plane.
class FlatFace {
 public:
  FlatFace(const Polyhedron::Facet& facet, const std::vector<Vec3>& vertices)
      : facet_(facet), vertices_(vertices) {}

  /// At a corner, from the way to the next vertex to that to the one before, from -pi to pi.
  [[nodiscard]] double angle(Index before, Index corner, Index next) const {
    const Vec3 ahead = vertices_[next] - vertices_[corner];
    const Vec3 back = vertices_[before] - vertices_[corner];
    return std::atan2(dot(cross(ahead, back), facet_.normal), dot(ahead, back));
  }

  /// The corners in their order, if the face has one outline that never turns back.
  [[nodiscard]] std::vector<Index> convex_loop() const {
    std::map<Index, Index> next;
    for (const Arrow& side : facet_.sides) next[side[0]] = side[1];
    std::vector<Index> loop{facet_.sides[0][0]};
    while (loop.size() < next.size() && next.at(loop.back()) != loop[0])
      loop.push_back(next.at(loop.back()));
    const auto turns_left = [&](Index corner) {
      return std::sin(angle(corner, next.at(corner), next.at(next.at(corner)))) > -kStraightSine;
    };
    if (loop.size() < facet_.sides.size() || !std::ranges::all_of(loop, turns_left)) loop.clear();
    return loop;
  }

  // Each side in turn takes the vertex that sees it under the widest angle, among those that it can
  // reach. That is Delaunay's triangulation, as far as the outline allows.
  [[nodiscard]] std::vector<Piece> triangles() const {
    std::set<Arrow> front(facet_.sides.begin(), facet_.sides.end());
    std::vector<Piece> found;
    while (!front.empty()) {
      const auto [from, to] = *front.begin();
      const Index tip = tip_for({from, to}, front);
      found.push_back({from, to, tip});
      for (const Arrow& side : {Arrow{from, to}, Arrow{to, tip}, Arrow{tip, from}}) {
        if (front.erase(side) == 0) front.insert({side[1], side[0]});
      }
      if (found.size() > 2 * facet_.sides.size()) refuse(from);
    }
    return found;
  }

  /// Joins pairs of triangles, the squarest first.
  [[nodiscard]] std::vector<Piece> paired(const std::vector<Piece>& triangles) const {
    std::map<Arrow, std::pair<std::size_t, Index>> left;
    for (std::size_t k = 0; k < 3 * triangles.size(); ++k) {
      const Piece& own = triangles[k / 3];
      left[{own[k % 3], own[(k + 1) % 3]}] = {k / 3, own[(k + 2) % 3]};
    }
    std::vector<std::tuple<double, std::size_t, std::size_t, Piece>> pairs;
    for (const auto& [side, own] : left) {
      const auto other = left.find({side[1], side[0]});
      if (side[0] > side[1] || other == left.end()) continue;
      const Piece both{side[0], other->second.second, side[1], own.second};
      pairs.emplace_back(widest_angle(both), own.first, other->second.first, both);
    }
    std::ranges::sort(pairs);
    std::vector<bool> taken(triangles.size());
    std::vector<Piece> pieces;
    for (const auto& [widest, one, other, both] : pairs) {
      if (widest > kWidestAngle || taken[one] || taken[other]) continue;
      taken[one] = taken[other] = true;
      pieces.push_back(both);
    }
    for (std::size_t k = 0; k < triangles.size(); ++k) {
      if (!taken[k]) pieces.push_back(with_sharpest_last(triangles[k]));
    }
    return pieces;
  }

 private:
  [[noreturn]] void refuse(Index vertex) const {
    throw InputError("the sides of the face at {} cross or touch each other",
                     point_text(vertices_[vertex], 3));
  }

  [[nodiscard]] double widest_angle(const Piece& piece) const {
    double widest = 0;
    for (std::size_t k = 0; k < piece.size(); ++k) {
      const double own =
          angle(piece[k], piece[(k + 1) % piece.size()], piece[(k + 2) % piece.size()]);
      widest = std::max(widest, own < 0 ? own + 2 * kPi : own);
    }
    return widest;
  }

  /// That corner lies across from the shortest side.
  [[nodiscard]] Piece with_sharpest_last(Piece triangle) const {
    const auto side = [&](int k) {
      return length(vertices_[triangle[k]] - vertices_[triangle[(k + 1) % 3]]);
    };
    std::rotate(triangle.begin(),
                triangle.begin() + std::ranges::min(std::array{0, 1, 2}, {}, side), triangle.end());
    return triangle;
  }

  [[nodiscard]] bool cross_each_other(const Arrow& a, const Arrow& b) const {
    const auto parts = [&](const Arrow& line, const Arrow& other) {
      const auto beside = [&](Index point) {
        const double sine = std::sin(angle(point, line[0], line[1]));
        return std::abs(sine) > std::numeric_limits<float>::epsilon() ? sine : 0;
      };
      return beside(other[0]) * beside(other[1]) < 0;
    };
    return !contains(a, b[0]) && !contains(a, b[1]) && parts(a, b) && parts(b, a);
  }

  [[nodiscard]] Index tip_for(const Arrow& side, const std::set<Arrow>& front) const {
    std::vector<std::pair<double, Index>> tips;
    for (const Arrow& other : front) {
      const double seen = contains(side, other[0]) ? 0 : angle(side[1], other[0], side[0]);
      if (std::sin(seen) > (seen > 1 ? kStraightSine : std::numeric_limits<float>::epsilon()))
        tips.emplace_back(-seen, other[0]);
    }
    std::ranges::sort(tips);
    for (const auto& tip : tips) {
      const auto blocks = [&](const Arrow& other) {
        return cross_each_other({side[0], tip.second}, other) ||
               cross_each_other({side[1], tip.second}, other);
      };
      if (std::ranges::none_of(front, blocks)) return tip.second;
    }
    refuse(side[0]);
  }

  const Polyhedron::Facet& facet_;
  const std::vector<Vec3>& vertices_;
};

}  // namespace

std::vector<Piece> triangles_of(std::vector<Index> corners, const std::vector<Vec3>& vertices) {
  std::map<Vec3, Index> firsts;
  for (Index& corner : corners) corner = firsts.try_emplace(vertices[corner], corner).first->second;
  Polyhedron::Facet facet;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Arrow side{corners[k], corners[(k + 1) % corners.size()]};
    if (side[0] != side[1]) facet.sides.push_back(side);
    facet.normal = facet.normal + cross(vertices[side[0]] - vertices[corners[0]],
                                        vertices[side[1]] - vertices[corners[0]]);
  }
  std::vector<Piece> fan;
  for (std::size_t k = 1; k + 1 < facet.sides.size(); ++k) {
    const auto [from, to] = facet.sides[k];
    const Vec3& first = vertices[fan.emplace_back(Piece{facet.sides[0][0], from, to})[0]];
    if (dot(cross(vertices[from] - first, vertices[to] - first), facet.normal) >= 0) continue;
    facet.normal = 1 / length(facet.normal) * facet.normal;
    return FlatFace(facet, vertices).triangles();
  }
  return fan;
}

std::vector<Piece> pieces_of(const Polyhedron::Facet& facet, std::vector<Vec3>& vertices) {
  constexpr std::size_t kLeastForAFan = 5;
  const FlatFace face(facet, vertices);
  const std::vector<Index> loop = face.convex_loop();
  if (loop.size() == 3) return face.paired({loop});
  if (loop.size() < kLeastForAFan) return face.paired(face.triangles());
  // The centroid, from the triangles about the first corner.
  const Vec3 first = vertices[loop[0]];
  Vec3 moment{};
  double area = 0;
  std::vector<Piece> fan;
  for (std::size_t k = 0; k < loop.size(); ++k) {
    fan.push_back({loop[k], loop[(k + 1) % loop.size()], std::ssize(vertices)});
    const std::array ways{vertices[fan[k][0]] - first, vertices[fan[k][1]] - first};
    const double own = dot(cross(ways[0], ways[1]), facet.normal);
    moment = moment + own / 3 * (ways[0] + ways[1]);
    area += own;
  }
  vertices.push_back(first + 1 / area * moment);
  return fan;
}

}  // namespace zq
