#include "geometry/meshes/mesh.h"

#include <utility>

#include "support/error.h"

namespace zq {

namespace {

/// Vertices are one within so many roundings of single precision.
constexpr double kJoinedRoundings = 4;

// Along a direction that no face is normal to, few other vertices lie between two that agree.
void join_vertices(Mesh& mesh) {
  const double slack = kJoinedRoundings * std::numeric_limits<float>::epsilon() * mesh.reach();
  const Vec3 direction = 0.2 * Vec3{std::numbers::sqrt2, std::numbers::e, kPi};
  std::vector<std::pair<double, Index>> order;
  for (const Vec3& vertex : mesh.vertices) order.emplace_back(dot(vertex, direction), order.size());
  std::ranges::sort(order);
  std::vector<Index> joined(order.size());
  std::vector<std::pair<double, Index>> kept;
  for (const auto& [place, vertex] : order) {
    joined[vertex] = vertex;
    for (auto other = kept.rbegin(); other != kept.rend() && other->first >= place - slack;
         ++other) {
      if (length(mesh.vertices[other->second] - mesh.vertices[vertex]) > slack) continue;
      joined[vertex] = other->second;
      break;
    }
    if (joined[vertex] == vertex) kept.emplace_back(place, vertex);
  }
  for (Mesh::Triangle& triangle : mesh.triangles) {
    for (Index& corner : triangle) corner = joined[corner];
  }
  std::erase_if(mesh.triangles, [](const Mesh::Triangle& own) {
    return own[0] == own[1] || own[1] == own[2] || own[2] == own[0];
  });
}

void find_neighbours(Mesh& mesh) {
  // Its lower and its higher vertex, and 3 times its triangle plus its number there.
  std::vector<std::array<Index, 3>> sides;
  for (const Mesh::Triangle& own : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(own[k], own[(k + 1) % 3]);
      sides.push_back({low, high, std::ssize(sides)});
    }
  }
  std::ranges::sort(sides);
  mesh.neighbours.resize(mesh.triangles.size());
  for (auto first = sides.begin(); first != sides.end(); first += 2) {
    const auto count = std::find_if(first, sides.end(),
                                    [&](const auto& side) {
                                      return side[0] != (*first)[0] || side[1] != (*first)[1];
                                    }) -
                       first;
    const std::string place = count == 2 ? ""
                                         : fmt::format("the side from {} to {}",
                                                       point_text(mesh.vertices[(*first)[0]], 3),
                                                       point_text(mesh.vertices[(*first)[1]], 3));
    if (count == 1)
      throw InputError("the mesh is open: {} has only one triangle; close the hole", place);
    if (count > 2) {
      throw InputError(
          "the mesh touches itself: {} has {} triangles; remove inner walls and repeated triangles",
          place, count);
    }
    for (const int k : {0, 1})
      mesh.neighbours[first[k][2] / 3][first[k][2] % 3] = first[1 - k][2] / 3;
  }
}

/// The triangles that one connects to, which it turns its own way.
std::vector<Index> oriented_from(Index start, Mesh& mesh, std::vector<char>& reached) {
  std::vector<Index> part{start};
  reached[start] = 1;
  for (std::size_t next = 0; next < part.size(); ++next) {
    const Mesh::Triangle own = mesh.triangles[part[next]];
    for (int k = 0; k < 3; ++k) {
      const Index other = mesh.neighbours[part[next]][k];
      Mesh::Triangle& corners = mesh.triangles[other];
      const bool against =
          corners[(std::ranges::find(corners, own[k]) - corners.begin() + 1) % 3] ==
          own[(k + 1) % 3];
      if (against && reached[other] != 0) {
        throw InputError("the mesh has only one side, so it crosses itself; it turns over at {}",
                         point_text(mesh.middle(other), 3));
      }
      if (against) {
        std::swap(corners[1], corners[2]);
        std::swap(mesh.neighbours[other][0], mesh.neighbours[other][2]);
      }
      if (std::exchange(reached[other], 1) == 0) part.push_back(other);
    }
  }
  std::ranges::sort(part);
  return part;
}

}  // namespace

double Mesh::reach() const {
  double largest = 0;
  for (const Vec3& vertex : vertices) {
    for (const double value : vertex) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

std::vector<Mesh> closed_parts(Mesh mesh) {
  join_vertices(mesh);
  if (mesh.triangles.empty()) throw InputError("the mesh has no triangles");
  find_neighbours(mesh);
  std::vector<Mesh> parts;
  std::vector<char> reached(mesh.triangles.size());
  std::vector<Index> places(mesh.triangles.size());
  // By vertex: the last part that has it, and its number there.
  std::vector<std::array<Index, 2>> numbers(mesh.vertices.size(), {-1, 0});
  for (Index start = 0; start < std::ssize(reached); ++start) {
    if (reached[start] != 0) continue;
    const std::vector<Index> triangles = oriented_from(start, mesh, reached);
    Mesh& part = parts.emplace_back();
    for (Index k = 0; k < std::ssize(triangles); ++k) places[triangles[k]] = k;
    const auto number_of = [&](Index vertex) {
      if (numbers[vertex][0] != start) {
        numbers[vertex] = {start, std::ssize(part.vertices)};
        part.vertices.push_back(mesh.vertices[vertex]);
      }
      return numbers[vertex][1];
    };
    for (const Index own : triangles) {
      std::ranges::transform(mesh.triangles[own], part.triangles.emplace_back().begin(), number_of);
      std::ranges::transform(mesh.neighbours[own], part.neighbours.emplace_back().begin(),
                             [&](Index other) { return places[other]; });
    }
  }
  return parts;
}

}  // namespace zq
