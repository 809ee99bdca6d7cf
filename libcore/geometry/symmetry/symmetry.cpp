#include "geometry/symmetry/symmetry.h"

#include <numeric>

#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/symmetry/face_maps.h"
#include "support/fields.h"

namespace zq {
namespace {

/// Weights follow from tangents, whose round-off is that of the points times the nodes on a line.
/// They tell apart the nodes beside a corner, whose points all agree.
constexpr double kLikeWeights = 1e-9;

double round_off_of(const Body& body) { return kCongruenceRoundings * noise_level(body.points()); }

/// The sum of the areas within the lines along u, as a vector. Any turn that moves u keeps it.
Vec3 swept_area(const Body& body) {
  const Vec3 centre = centre_of(body);
  std::array<Extended, 3> sum{};
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 part = cross(body.points()[node] - centre,
                            body.points()[body.grid().neighbours(node)[1]] - centre);
    for (int c = 0; c < 3; ++c) sum[c] += part[c];
  }
  return {static_cast<double>(sum[0]), static_cast<double>(sum[1]), static_cast<double>(sum[2])};
}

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

// If a line repeats n times, its heights have only the modes 0, n, 2 n, ..., and its places across
// the axis only those plus 1.
Index order_about(const Body& body, const Vec3& centre, const Rotation& frame, Index order) {
  if (body.has_ruled_faces()) return std::gcd(order, FaceMaps(body, centre).order_about(frame));
  const Grid& grid = body.grid();
  const double noise = round_off_of(body);
  const Index sense = dot(swept_area(body), frame[2]) < 0 ? -1 : 1;
  Fourier fourier(grid.nu);
  std::array<Field, 2> lists{Field(grid.nu), Field(grid.nu)};
  for (Index j = 0; j < grid.nv && order != 1; ++j) {
    for (Index i = 0; i < grid.nu; ++i) {
      const Vec3 own = rotated(frame, body.points()[i + grid.nu * j] - centre);
      lists[0][i] = own[2];
      lists[1][i] = {own[0], own[1]};
    }
    for (const Index across : {0, 1}) {
      fourier.analyse(lists[across]);
      for (Index k = 0; k < grid.nu; ++k) {
        if (std::norm(lists[across][k]) > noise * noise)
          order = std::gcd(order, frequency(k, grid.nu) - across * sense);
      }
    }
  }
  return order;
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

/// The image of each node of a grid, from that of its column and row.
template <class Image>
std::vector<Index> images_on(const Grid& grid, const Image& image) {
  std::vector<Index> all;
  all.reserve(grid.nodes());
  for (Index j = 0; j < grid.nv; ++j) {
    for (Index i = 0; i < grid.nu; ++i) all.push_back(image(i, j));
  }
  return all;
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
  return std::min(round_off_of(body),
                  tolerance * body.dimension() * body.enclosed() / body.measure());
}

Rotation reflection_across(const Vec3& normal) {
  Rotation map = kNoRotation;
  for (int i = 0; i < 3; ++i) map[i] = map[i] - 2 * normal[i] * normal;
  return map;
}

/// The normal of the plane that holds the axis, and lies midway between the first column of nodes
/// and another.
Vec3 meridian_normal(const Body& body, const Vec3& centre, const Vec3& axis, Index column) {
  Vec3 longest{};
  for (Index first = 0; first < body.nodes(); first += body.grid().nu) {
    const Vec3 own =
        cross(axis, (body.points()[first] - centre) +
                        (body.points()[first + wrap(column, body.grid().nu)] - centre));
    if (dot(own, own) > dot(longest, longest)) longest = own;
  }
  return normalized(longest);
}

/// A line that all shapes repeat about.
struct CommonAxis {
  Vec3 centre{};
  Rotation frame = kNoRotation;
  Index order = 1;
};

/// The body whose grid tells the axis, if any does.
const Body& leading_body(const Boundary& boundary) {
  const auto found = std::ranges::find_if_not(boundary.bodies(), &Body::has_ruled_faces);
  return found != boundary.bodies().end() ? *found : boundary.bodies().front();
}

CommonAxis axis_of_shapes(const Boundary& boundary) {
  CommonAxis best;
  if (!boundary.closed()) return best;
  const Body& first = leading_body(boundary);
  const bool faces = first.has_ruled_faces();
  const Vec3 centre = faces ? FaceMaps::centre_of(first) : centre_of(first);
  for (const Vec3& axis :
       faces ? FaceMaps(first, centre).likely_axes() : std::vector{swept_area(first)}) {
    if (!(length(axis) > 0)) continue;
    CommonAxis own{centre, frame_about(axis), 0};
    for (const Body& body : boundary.bodies()) {
      own.order = order_about(body, centre, own.frame, own.order);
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
    if (!body.has_ruled_faces()) order_ = std::gcd(order_, body.grid().nu);
  }
  if (order_ == 1) return;
  centre_ = axis.centre;
  frame_ = axis.frame;
  std::vector<Orbits> orbits(bodies.size());
  if (boundary_.dimension() == 3) seek_mirror(Plane::equator, frame_[2], tolerance, orbits);
  for (const std::size_t b : every_body(boundary_)) {
    const Body& body = bodies[b];
    if (const std::optional<Images> images = turned(body))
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
  const Body& first = leading_body(boundary_);
  for (const Vec3& normal : first.has_ruled_faces()
                                ? FaceMaps(first, centre_).likely_meridians(frame_[2])
                                : std::vector{meridian_normal(first, centre_, frame_[2], 0),
                                              meridian_normal(first, centre_, frame_[2], -1)}) {
    if (!has(Plane::meridian)) seek_mirror(Plane::meridian, normal, tolerance, orbits);
  }
  orbits_ = std::make_shared<const std::vector<Orbits>>(std::move(orbits));
}

std::optional<Symmetry::Images> Symmetry::turned(const Body& body) const {
  if (body.has_ruled_faces()) return FaceMaps(body, centre_).images(turn(1));
  const Index nu = body.grid().nu;
  const Index shift = (dot(swept_area(body), frame_[2]) < 0 ? -1 : 1) * (nu / order_);
  return images_on(body.grid(), [&](Index i, Index j) { return wrap(i + shift, nu) + nu * j; });
}

// On a grid, a mirror passes through a line's first node, or between that and its last.
std::optional<Symmetry::Images> Symmetry::mirrored(const Body& body, Plane plane,
                                                   const Vec3& normal, double tolerance) const {
  const Grid& grid = body.grid();
  const Rotation map = reflection_across(normal);
  const std::vector<Index> nodes = every(1, body.nodes());
  for (const Index end : {0, -1}) {
    std::optional<Images> images = body.has_ruled_faces()
                                       ? FaceMaps(body, centre_).images(map)
                                       : images_on(grid, [&](Index i, Index j) {
                                           return plane == Plane::equator
                                                      ? i + grid.nu * wrap(end - j, grid.nv)
                                                      : wrap(end - i, grid.nu) + grid.nu * j;
                                         });
    if (!images || maps_nodes(body, centre_, map, allowed_miss(body, tolerance), nodes, *images))
      return images;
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
