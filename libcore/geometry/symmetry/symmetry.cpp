#include "geometry/symmetry/symmetry.h"

#include <numeric>

#include "geometry/interpolation/fourier.h"
#include "geometry/symmetry/node_maps.h"
#include "support/fields.h"

namespace zq {
namespace {

/// Weights follow from tangents, whose round-off is that of the points times the nodes on a line.
/// They tell apart the nodes beside a corner, whose points all agree.
constexpr double kLikeWeights = 1e-9;

/// Parts of the axis that are round-off are dropped, which keeps the turns about a coordinate axis
/// sparse.
Rotation frame_about(Vec3 axis) {
  axis = normalized(axis);
  for (double& part : axis)
    part = std::abs(part) > std::numeric_limits<double>::epsilon() ? part : 0;
  const Vec3 second =
      normalized(cross(axis, std::abs(axis[0]) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  return {cross(second, axis), second, axis};
}

/// Whether an orthogonal map about the centre takes some of a body's nodes to others.
bool maps_nodes(const Body& body, const Vec3& centre, const Rotation& map, double tolerance,
                std::span<const Index> nodes, std::span<const Index> images) {
  return std::ranges::equal(nodes, images, [&](Index node, Index other) {
    const Vec3 miss = rotated(map, body.points()[node] - centre) - (body.points()[other] - centre);
    return dot(miss, miss) <= tolerance * tolerance &&
           std::abs(body.weights()[other] / body.weights()[node] - 1) < kLikeWeights;
  });
}

/// The nodes of each sector in turn, from the images under one turn. The first sector has the first
/// node of each orbit, or the mirror image of one that it has. Empty if some orbit is short, as
/// that of a node on the axis is.
std::vector<Index> sectors_from(const std::vector<Index>& turned, Index order,
                                const std::vector<Index>& mirrored) {
  std::vector<Index> sectors;
  std::vector<char> taken(turned.size());
  const auto take = [&](Index first) {
    sectors.push_back(first);
    for (Index node = first; taken[node] == 0; node = turned[node]) taken[node] = 1;
  };
  for (Index node = 0; node < std::ssize(turned); ++node) {
    if (taken[node] != 0) continue;
    take(node);
    if (!mirrored.empty() && mirrored[node] != node) take(mirrored[node]);
  }
  if (std::ssize(sectors) * order != std::ssize(turned)) return {};
  std::ranges::sort(sectors);
  for (std::size_t k = 0; sectors.size() < turned.size(); ++k)
    sectors.push_back(turned[sectors[k]]);
  return sectors;
}

double allowed_miss(const Body& body, double tolerance) {
  if (body.window()) return round_off_of_images(body);
  return std::min(round_off_of_images(body),
                  tolerance * body.dimension() * body.enclosed() / body.measure());
}

Rotation reflection_across(const Vec3& normal) {
  Rotation map = kNoRotation;
  for (int i = 0; i < 3; ++i) map[i] = map[i] - 2 * normal[i] * normal;
  return map;
}

/// A line that all shapes repeat about.
struct CommonAxis {
  Vec3 centre{};
  Rotation frame = kNoRotation;
  Index order = 1;
};

/// The body whose grid tells the axis, if any does.
const Body& leading_body(const Boundary& boundary) {
  const auto found = std::ranges::find_if(boundary.bodies(), &Grid::has_lines, &Body::grid);
  return found != boundary.bodies().end() ? *found : boundary.bodies().front();
}

CommonAxis axis_of_shapes(const Boundary& boundary) {
  CommonAxis best;
  if (!boundary.closed() || (boundary.has_plane() && boundary.dimension() == 2)) return best;
  const std::unique_ptr<NodeMaps> first = NodeMaps::of(leading_body(boundary));
  for (const Vec3& axis : first->likely_axes()) {
    if (!(length(axis) > 0)) continue;
    CommonAxis own{first->centre(), frame_about(axis), 0};
    for (const Body& body : boundary.bodies()) {
      own.order = NodeMaps::of(body, own.centre)->order_about(own.frame, own.order);
      if (own.order == 1) break;
    }
    if (own.order == 0 || own.order > best.order) best = own;
  }
  return best;
}

}  // namespace

Index order_of_shapes(const Boundary& boundary) { return axis_of_shapes(boundary).order; }

Symmetry::Symmetry(Boundary boundary) : boundary_(std::move(boundary)) {}

Symmetry::Symmetry(Boundary boundary, double tolerance) : Symmetry(std::move(boundary)) {
  const std::vector<Body>& bodies = boundary_.bodies();
  const CommonAxis axis = axis_of_shapes(boundary_);
  order_ = axis.order;
  for (const Body& body : bodies) {
    if (body.grid().has_lines()) order_ = std::gcd(order_, body.grid().nu);
  }
  if (order_ == 1) return;
  centre_ = axis.centre;
  frame_ = axis.frame;
  std::vector<Orbits> orbits(bodies.size());
  if (boundary_.dimension() == 3) seek_mirror(Plane::equator, frame_[2], tolerance, orbits);
  for (const std::size_t b : every_body(boundary_)) {
    const Body& body = bodies[b];
    if (const std::optional<Images> images = NodeMaps::of(body, centre_)->turned(frame_, order_))
      orbits[b].sectors = sectors_from(*images, order_, orbits[b].mirrored[0]);
    const std::span<const Index> all = orbits[b].sectors;
    const Index size = std::ssize(all) / order_;
    for (Index copy = 1; copy < order_; ++copy) {
      if (size > 0 && maps_nodes(body, centre_, turn(copy), allowed_miss(body, tolerance),
                                 all.first(size), all.subspan(copy * size, size)))
        continue;
      *this = Symmetry(boundary_);
      return;
    }
  }
  for (const Vec3& normal :
       NodeMaps::of(leading_body(boundary_), centre_)->likely_meridians(frame_[2])) {
    if (!has(Plane::meridian)) seek_mirror(Plane::meridian, normal, tolerance, orbits);
  }
  orbits_ = std::make_shared<const std::vector<Orbits>>(std::move(orbits));
}

std::optional<Symmetry::Images> Symmetry::mirrored(const Body& body, Plane plane,
                                                   const Vec3& normal, double tolerance) const {
  const Rotation map = reflection_across(normal);
  const std::vector<Index> nodes = every(1, body.nodes());
  for (Images& images : NodeMaps::of(body, centre_)->mirrored(map, plane == Plane::equator)) {
    if (maps_nodes(body, centre_, map, allowed_miss(body, tolerance), nodes, images))
      return std::move(images);
  }
  return std::nullopt;
}

void Symmetry::seek_mirror(Plane plane, const Vec3& normal, double tolerance,
                           std::vector<Orbits>& orbits) {
  std::vector<Images> all;
  for (const Body& body : boundary_.bodies()) {
    std::optional<Images> images = mirrored(body, plane, normal, tolerance);
    if (!images) return;
    all.push_back(std::move(*images));
  }
  for (std::size_t b = 0; b < all.size(); ++b)
    orbits[b].mirrored[static_cast<int>(plane)] = std::move(all[b]);
  normals_[static_cast<int>(plane)] = normal;
}

Rotation Symmetry::turn(Index sectors) const {
  return turn_in(frame_, 2 * kPi * static_cast<double>(frequency(wrap(sectors, order_), order_)) /
                             static_cast<double>(order_));
}

Copies Symmetry::sectors(const BodyList& bodies) const {
  std::vector<Rotation> turns;
  std::vector<Index> nodes;
  for (Index copy = 0; copy < order_; ++copy) {
    turns.push_back(turn(copy));
    Index first = 0;
    for (const std::size_t b : bodies) {
      const Index size = boundary_.nodes_of(b).size() / order_;
      for (Index k = 0; k < size; ++k)
        nodes.push_back(first + (orbits_ ? (*orbits_)[b].sectors[copy * size + k] : k));
      first += size * order_;
    }
  }
  return {std::move(turns), std::move(nodes)};
}

Rotation Symmetry::reflection(Plane plane) const {
  return reflection_across(normals_[static_cast<int>(plane)].value());
}

std::vector<Copies::Origin> Symmetry::images(Plane plane, const BodyList& bodies) const {
  std::vector<Copies::Origin> all;
  for (const std::size_t b : bodies) {
    const Orbits& own = (*orbits_)[b];
    const Index size = std::ssize(own.sectors) / order_;
    const Index first = std::ssize(all);
    std::vector<Index> places(own.sectors.size());
    for (Index k = 0; k < std::ssize(places); ++k) places[own.sectors[k]] = k;
    for (const Index node : std::span(own.sectors).first(size)) {
      const Index place = places[own.mirrored[static_cast<int>(plane)][node]];
      all.push_back({first + place % size, place / size});
    }
  }
  return all;
}

}  // namespace zq
