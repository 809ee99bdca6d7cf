#include "geometry/symmetry/symmetry.h"

#include <numeric>

#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/interpolation.h"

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

Vec3 unit(const Vec3& x) { return (1 / length(x)) * x; }

/// Parts of the axis that are round-off are dropped, which keeps the turns about a coordinate axis
/// sparse.
Rotation frame_about(Vec3 axis) {
  axis = unit(axis);
  for (double& part : axis)
    part = std::abs(part) > std::numeric_limits<double>::epsilon() ? part : 0;
  const Vec3 second = unit(cross(axis, std::abs(axis[0]) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
  return {cross(second, axis), second, axis};
}

// If a line repeats n times, its heights have only the modes 0, n, 2 n, ..., and its places across
// the axis only those plus 1.
Index order_about(const Body& body, const Vec3& centre, const Rotation& frame, Index order) {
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

/// Whether an orthogonal map about the centre takes some of a body's nodes to their images.
template <class Image>
bool maps_nodes(const Body& body, const Vec3& centre, const Rotation& map, double tolerance,
                Index columns, const Image& image) {
  const Grid& grid = body.grid();
  for (Index j = 0; j < grid.nv; ++j) {
    for (Index i = 0; i < columns; ++i) {
      const Index node = i + grid.nu * j;
      const Index other = image(i, j);
      const Vec3 miss =
          rotated(map, body.points()[node] - centre) - (body.points()[other] - centre);
      if (!(dot(miss, miss) <= tolerance * tolerance) ||
          !(std::abs(body.weights()[other] / body.weights()[node] - 1) < kLikeWeights))
        return false;
    }
  }
  return true;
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
  return unit(longest);
}

}  // namespace

Index order_of_shapes(const Boundary& boundary) {
  const Body& first = boundary.bodies().front();
  const Vec3 axis = swept_area(first);
  if (!boundary.closed() || !(length(axis) > 0)) return 1;
  const Vec3 centre = centre_of(first);
  Index order = 0;
  for (const Body& body : boundary.bodies()) {
    order = order_about(body, centre, frame_about(axis), order);
    if (order == 1) break;
  }
  return order;
}

Symmetry::Symmetry(Boundary boundary)
    : boundary_(std::move(boundary)), senses_(boundary_.bodies().size(), 1) {}

Symmetry::Symmetry(Boundary boundary, double tolerance) : Symmetry(std::move(boundary)) {
  const std::vector<Body>& bodies = boundary_.bodies();
  order_ = order_of_shapes(boundary_);
  for (const Body& body : bodies) order_ = std::gcd(order_, body.grid().nu);
  if (order_ == 1) return;
  centre_ = centre_of(bodies.front());
  frame_ = frame_about(swept_area(bodies.front()));
  for (const std::size_t b : every_body(boundary_)) {
    const Index nu = bodies[b].grid().nu;
    senses_[b] = dot(swept_area(bodies[b]), frame_[2]) < 0 ? -1 : 1;
    const double allowed = allowed_miss(bodies[b], tolerance);
    for (Index copy = 1; copy < order_; ++copy) {
      const Index shift = copy * senses_[b] * (nu / order_);
      if (!maps_nodes(bodies[b], centre_, turn(copy), allowed, nu / order_,
                      [&](Index i, Index j) { return wrap(i + shift, nu) + nu * j; })) {
        *this = Symmetry(boundary_);
        return;
      }
    }
  }
  if (boundary_.dimension() == 3) mirrors_[0] = mirror_across(Plane::equator, frame_[2], tolerance);
  for (const Index end : {0, -1}) {
    if (!mirrors_[1])
      mirrors_[1] = mirror_across(
          Plane::meridian, meridian_normal(bodies.front(), centre_, frame_[2], end), tolerance);
  }
}

// A mirror passes through a line's first node, or between that and its last.
std::optional<Symmetry::Mirror> Symmetry::mirror_across(Plane plane, const Vec3& normal,
                                                        double tolerance) const {
  Mirror found{normal, {}};
  for (const Body& body : boundary_.bodies()) {
    const Grid& grid = body.grid();
    const auto mirrors = [&](Index end) {
      return maps_nodes(body, centre_, reflection_across(normal), allowed_miss(body, tolerance),
                        grid.nu / order_, [&](Index i, Index j) {
                          return plane == Plane::equator ? i + grid.nu * wrap(end - j, grid.nv)
                                                         : wrap(end - i, grid.nu) + grid.nu * j;
                        });
    };
    const Index end = mirrors(0) ? 0 : -1;
    if (end != 0 && !mirrors(end)) return std::nullopt;
    found.ends.push_back(end);
  }
  return found;
}

Rotation Symmetry::turn(Index sectors) const {
  return turn_in(frame_, 2 * kPi * static_cast<double>(frequency(wrap(sectors, order_), order_)) /
                             static_cast<double>(order_));
}

Copies Symmetry::sectors(const BodyList& bodies) const {
  std::vector<Copies::Lines> lines;
  for (const std::size_t b : bodies) {
    const Grid& grid = boundary_.bodies()[b].grid();
    lines.push_back({grid.nu, grid.nv, grid.nu / order_, senses_[b] * (grid.nu / order_)});
  }
  std::vector<Rotation> turns;
  for (Index copy = 0; copy < order_; ++copy) turns.push_back(turn(copy));
  return Copies::along(lines, std::move(turns));
}

Rotation Symmetry::reflection(Plane plane) const {
  return reflection_across(mirror(plane).value().normal);
}

std::vector<Copies::Origin> Symmetry::images(Plane plane, const BodyList& bodies) const {
  std::vector<Copies::Origin> all;
  for (const std::size_t b : bodies) {
    const Grid& grid = boundary_.bodies()[b].grid();
    const Index columns = grid.nu / order_;
    const Index end = mirror(plane).value().ends[b];
    const Index first = std::ssize(all);
    for (Index k = 0; k < columns * grid.nv; ++k) {
      auto [j, i] = std::div(k, columns);
      if (plane == Plane::equator) j = wrap(end - j, grid.nv);
      if (plane == Plane::meridian) i = end - i;
      all.push_back(
          {first + wrap(i, columns) + columns * j, i < 0 ? wrap(-senses_[b], order_) : 0});
    }
  }
  return all;
}

}  // namespace zq
