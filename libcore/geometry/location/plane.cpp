#include "geometry/location/plane.h"

#include <utility>
#include "geometry/location/sides.h"
#include "geometry/patches/patch_grids.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

/// In radii of a body: the gap that the tests go down to.
constexpr double kTestedGap = 0.01;
/// Of the grid that outlines the core, along each axis.
constexpr Index kOutlineNodes = 8;

/// The widest face from a radius outward whose ellipse leaves out a complex radius.
double width_clear_of(Complex offset) {
  constexpr double kMajor = (kFaceEllipse + 1 / kFaceEllipse) / 2;
  return 2 * (kMajor * std::abs(offset) - offset.real()) / (kMajor * kMajor - 1);
}

/// The largest curvature at each node. That of a ruled face is infinite along its edges.
std::vector<double> curvatures_of(const Body& body) {
  std::vector<double> all(body.nodes());
  for (Index node = 0; body.grid().has_lines() && node < body.nodes(); ++node) {
    for (const Index next : body.grid().neighbours(node)) {
      if (const double step = length(body.points()[next] - body.points()[node]); step > 0)
        all[node] = std::max(all[node], length(body.normals()[next] - body.normals()[node]) / step);
    }
  }
  if (body.grid().has_lines()) return all;
  for (const Patch& patch : body.patches()->list) {
    const double bend = patch.face.turning(1) / patch.face.speeds(1)[1];
    for (Index k = 0; k < patch.nodes().size(); ++k) {
      const auto at_edge = [&](int axis, Index line) {
        return (line == 0 && patch.face.openings[axis][0] < kPi) ||
               (line + 1 == patch.count(axis) && patch.face.openings[axis][1] < kPi);
      };
      all[patch.first + k] = at_edge(0, k % patch.count(0)) || at_edge(1, k / patch.count(0))
                                 ? std::numeric_limits<double>::infinity()
                                 : bend;
    }
  }
  return all;
}

Vec3 centre_below(const Boundary& bodies) {
  Vec3 centre{};
  for (int c = 0; c + 1 < bodies.dimension(); ++c) {
    const std::vector<double>& places = bodies.points().axis[c];
    centre[c] = boundary_mean(bodies, {places.begin(), places.end()})[0].real();
  }
  return centre;
}

void check_height(double height, double radius, std::size_t body, int dimension) {
  if (height >= limits::kLeastGap * radius) return;
  throw InputError(
      "body {0} reaches down to {1} = {2:.3g}, and must not touch or cross the substrate, which "
      "fills {1} < 0; a gap of {3:.2g} works, so raise it by at least {4:.3g}. In a flow, a long "
      "or flat underside needs ten times that gap",
      body, dimension == 3 ? 'z' : 'y', height, kTestedGap * radius, kTestedGap * radius - height);
}

// The images in a sphere of radius R, at a height z above a plane, gather at the height
// sqrt(z^2 + 2 z R). Each node counts as the lowest point of such a sphere.
/// The complex distances from the centre at which a density on the plane is singular.
Field singular_radii(const Boundary& bodies, const Vec3& centre) {
  const int up = bodies.dimension() - 1;
  Field all;
  for (const std::size_t b : every_body(bodies)) {
    const Chart chart(bodies.bodies()[b]);
    const double size = chart.ball().radius;
    const auto add = [&](Vec3 point, double curvature) {
      const double height = std::exchange(point[up], 0);
      all.emplace_back(length(point - centre),
                       std::min(std::sqrt(height * (height + 2 / curvature)), height + size));
    };
    const std::vector<double> curvatures = curvatures_of(chart.body());
    const Vec3 lowest = lowest_point(chart);
    check_height(lowest[up], size, b, bodies.dimension());
    add(lowest, curvatures[chart.search().nearest(lowest).node]);
    for (Index node = 0; node < chart.body().nodes(); ++node)
      add(chart.body().points()[node], curvatures[node]);
  }
  return all;
}

}  // namespace

Patches plane_patches(PlaneWindow window, int dimension) {
  Patches plane;
  double inner = 0;
  for (const double outer : window.radii) {
    const auto add_side = [&](double from, double to) {
      plane.list.push_back(
          {{.edge = {window.centre + Vec3{from, 0, 0}, window.centre + Vec3{to, 0, 0}}}});
    };
    if (dimension == 3) {
      plane.list.push_back({{.kind = Face::Kind::band,
                             .edge = {{inner, 0, 0}, {outer, 0, 0}},
                             .origin = window.centre}});
    } else {
      add_side(outer, inner);
      add_side(-inner, -outer);
    }
    inner = outer;
  }
  plane.window = std::move(window);
  return plane;
}

Boundary with_plane(const Boundary& bodies, const Vectors& targets) {
  const int dimension = bodies.dimension();
  PlaneWindow window{.centre = centre_below(bodies),
                     .ring_decay = std::numeric_limits<double>::infinity()};
  for (const Vectors* points : {&bodies.points(), &targets}) {
    for (Index k = 0; k < points->size(); ++k)
      window.core = std::max(window.core, length((*points)[k] - window.centre));
  }
  const Field singular = singular_radii(bodies, window.centre);
  for (const Complex own : singular) {
    window.footprint = std::max(window.footprint, own.real());
    window.ring_decay = std::min(window.ring_decay, std::asinh(own.imag() / own.real()));
  }
  for (double radius = 0; radius <= window.core; window.radii.push_back(radius)) {
    double width = std::numeric_limits<double>::infinity();
    for (const Complex own : singular) width = std::min(width, width_clear_of(own - radius));
    radius += width;
  }
  const Patches plane = plane_patches(std::move(window), dimension);
  std::vector<Body> all = bodies.bodies();
  all.emplace_back(graded_samples(plane, std::vector(2 * plane.list.size(), kOutlineNodes)));
  return Boundary(std::move(all));
}

}  // namespace zq
