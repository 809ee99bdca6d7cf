#include "geometry/meshes/flat_faces.h"

#include "geometry/meshes/polyhedron.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/limits.h"

namespace zq {

namespace {

/// Vertices lie in a plane or on a line to within this share of their coordinates, as those of a
/// file with 6 digits do. For a body far from the origin, it stays below the second share of its
/// size.
constexpr double kSixDigits = 1e-5;
constexpr double kMostOfSize = 1e-4;

double distance_from_line(const Vec3& point, const Vec3& from, const Vec3& to) {
  return length(cross(point - from, to - from)) / length(to - from);
}

class FaceFinder {
 public:
  explicit FaceFinder(const Mesh& mesh) : mesh_(mesh), faces_(mesh.triangles.size(), -1) {
    Vectors all;
    for (const Vec3& vertex : mesh.vertices) all.push_back(vertex);
    slack_ = std::min(kSixDigits * mesh.reach(), kMostOfSize * bounding_ball(all).radius);
  }

  /// The largest triangles have the surest planes, and so start the faces.
  std::optional<Patches> find() {
    std::vector<double> sizes;
    for (Index k = 0; k < std::ssize(faces_); ++k) sizes.push_back(length(mesh_.area(k)));
    std::vector<Index> order = every(1, std::ssize(faces_));
    std::ranges::stable_sort(order, std::greater(), [&](Index k) { return sizes[k]; });
    for (const Index seed : order) {
      if (faces_[seed] >= 0) continue;
      if (!(sizes[seed] > 0))
        throw InputError("the mesh encloses nothing at {}", point_text(mesh_.middle(seed), 3));
      if (std::ssize(found_.facets) == limits::kFaces) return std::nullopt;
      grow_from(seed);
    }
    if (found_.facets.size() < 4)
      throw InputError("the mesh is flat about {}, and encloses nothing",
                       point_text(mesh_.middle(0), 3));
    find_sides();
    drop_straight_vertices();
    Patches patches = patches_of(found_);
    patches.uncertainty = deviation_;
    return patches;
  }

 private:
  void grow_from(Index seed) {
    std::vector<Index> own;
    Vec3 area{};
    Vec3 moment{};
    double size = 0;
    const auto take = [&](Index triangle) {
      faces_[own.emplace_back(triangle)] = std::ssize(found_.facets);
      area = area + mesh_.area(triangle);
      moment =
          moment + length(mesh_.area(triangle)) * (mesh_.middle(triangle) - mesh_.middle(seed));
      size += length(mesh_.area(triangle));
    };
    const auto height = [&](Index triangle) {
      const Vec3 centre = mesh_.middle(seed) + 1 / size * moment;
      double largest = 0;
      for (int k = 0; k < 3; ++k)
        largest = std::max(largest, std::abs(dot(mesh_.corner(triangle, k) - centre, area)));
      return largest / length(area);
    };
    // A sliver's normal may point anywhere.
    const auto turns_over = [&](Index triangle) {
      const double side = length(mesh_.corner(triangle, 0) - mesh_.middle(triangle));
      return dot(mesh_.area(triangle), area) < -slack_ * side * length(area);
    };
    take(seed);
    for (std::size_t next = 0; next < own.size();) {
      for (const Index other : mesh_.neighbours[own[next++]]) {
        if (faces_[other] < 0 && height(other) <= slack_ && !turns_over(other)) take(other);
      }
    }
    for (const Index triangle : own) deviation_ = std::max(deviation_, height(triangle));
    found_.facets.push_back({{}, normalized(area)});
  }

  void find_sides() {
    found_.vertices = mesh_.vertices;
    for (Index k = 0; k < 3 * std::ssize(faces_); ++k) {
      const Mesh::Triangle& own = mesh_.triangles[k / 3];
      if (faces_[mesh_.neighbours[k / 3][k % 3]] != faces_[k / 3])
        found_.facets[faces_[k / 3]].sides.push_back({own[k % 3], own[(k + 1) % 3]});
    }
  }

  /// Those that only two faces share, on the line where their planes meet.
  void drop_straight_vertices() {
    std::vector<std::vector<Index>> ahead(found_.vertices.size());
    for (const Polyhedron::Facet& facet : found_.facets) {
      for (const Arrow& side : facet.sides) ahead[side[0]].push_back(side[1]);
    }
    const std::vector<Vec3>& at = found_.vertices;
    const auto straight = [&](Index vertex) {
      const std::vector<Index>& ends = ahead[vertex];
      return ends.size() == 2 && distance_from_line(at[vertex], at[ends[0]], at[ends[1]]) <= slack_;
    };
    for (Polyhedron::Facet& facet : found_.facets) {
      const Index first = facet.sides.at(0)[0];
      std::erase_if(facet.sides, [&](const Arrow& side) { return straight(side[0]); });
      for (Arrow& side : facet.sides) {
        std::vector<Index> passed{side[0]};
        while (straight(side[1])) {
          const std::vector<Index>& ends = ahead[passed.emplace_back(side[1])];
          side[1] = ends[ends[0] == passed.end()[-2] ? 1 : 0];
        }
        for (const Index vertex : passed)
          deviation_ =
              std::max(deviation_, distance_from_line(at[vertex], at[side[0]], at[side[1]]));
      }
      if (facet.sides.size() < 3)
        throw InputError("the face at {} has no width", point_text(at[first], 3));
    }
  }

  const Mesh& mesh_;
  double slack_ = 0;
  /// By triangle, or -1.
  std::vector<Index> faces_;
  Polyhedron found_;
  double deviation_ = 0;
};

}  // namespace

std::optional<Patches> flat_faces_of(const Mesh& mesh) { return FaceFinder(mesh).find(); }

}  // namespace zq
