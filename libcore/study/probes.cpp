#include "study/probes.h"

#include <algorithm>

#include "geometry/node_search.h"

namespace zq {
namespace {

constexpr double kRingRadius = 2.5;

Vectors ring(int dimension, const Ball& ball) {
  Vectors points;
  for (int k = 0; k < 20; ++k) {
    const double theta = 2 * kPi * k / 20;
    const double psi = dimension == 2 ? 0 : kPi / 8 * std::cos(3 * theta + 1);
    points.push_back(ball.centre + ball.radius * Vec3{std::cos(theta) * std::cos(psi),
                                                      std::sin(theta) * std::cos(psi),
                                                      std::sin(psi)});
  }
  return points;
}

Vectors standard_inside(int dimension) {
  Vectors points;
  for (const Vec3& point :
       dimension == 2 ? std::array<Vec3, 3>{{{0.2, 0.1, 0}, {-0.3, 0.2, 0}, {0.1, -0.35, 0}}}
                      : std::array<Vec3, 3>{{{0.3, -0.9, 0}, {0.5, 0.85, 0}, {-0.99, -0.1, 0}}}) {
    points.push_back(point);
  }
  return points;
}

bool standard_points_fit(const Body& geometry) {
  const Ball ball = bounding_ball(geometry.points());
  if (length(ball.centre) + ball.radius > 2.1) return false;
  const NodeSearch search(geometry);
  const Vectors points = standard_inside(geometry.dimension());
  for (Index k = 0; k < points.size(); ++k) {
    const Index node = search.nearest(points[k]).node;
    if (dot(geometry.points()[node] - points[k], geometry.normals()[node]) < 0.2) return false;
  }
  return true;
}

/// The radius of the largest ball inside the shape that touches it at a node.
double inscribed_radius(const Body& geometry, Index node) {
  double radius = std::numeric_limits<double>::infinity();
  for (Index other = 0; other < geometry.nodes(); ++other) {
    const Vec3 chord = geometry.points()[node] - geometry.points()[other];
    const double depth = dot(chord, geometry.normals()[node]);
    if (depth > 0) radius = std::min(radius, dot(chord, chord) / (2 * depth));
  }
  return radius;
}

/// One point near the centre of the largest inscribed ball in each third of the first parameter.
/// It stays a little off the centre, where symmetry could make the field trivial.
Vectors deep_points(const Body& geometry) {
  constexpr Index kCandidates = 8;
  const Grid& grid = geometry.grid();
  Vectors points;
  for (Index third = 0; third < 3; ++third) {
    Ball best;
    for (Index k = 0; k < kCandidates; ++k) {
      const Index node = (third * 2 * kCandidates + k) * grid.nu / (6 * kCandidates) +
                         grid.nu * (3 * k % kCandidates * grid.nv / kCandidates);
      const double radius = inscribed_radius(geometry, node);
      if (radius > best.radius)
        best = {geometry.points()[node] - 0.8 * radius * geometry.normals()[node], radius};
    }
    points.push_back(best.centre);
  }
  return points;
}

}  // namespace

Probes::Probes(const Body& geometry) {
  const bool standard = standard_points_fit(geometry);
  const Ball ball = bounding_ball(geometry.points());
  inside = standard ? standard_inside(geometry.dimension()) : deep_points(geometry);
  outside = ring(geometry.dimension(),
                 standard ? Ball{{}, kRingRadius} : Ball{ball.centre, 1.6 * ball.radius});
}

PointSources Probes::sources_for(Side side, int components) const {
  constexpr std::array kStrengths{1.0, -0.7, 0.4, 0.6, -0.9};
  PointSources sources{side == Side::exterior ? inside : outside.select({1, 8, 14}), {}};
  for (int k = 0; k < 3; ++k) {
    for (int c = 0; c < components; ++c) sources.strengths.emplace_back(kStrengths[k + c]);
  }
  return sources;
}

}  // namespace zq
