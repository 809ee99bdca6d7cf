#include "study/probes.h"

#include <algorithm>

#include "geometry/location/nesting.h"
#include "geometry/location/node_search.h"
#include "geometry/symmetry/periods.h"
#include "support/fields.h"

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
double inscribed_radius(const Boundary& geometry, Index node) {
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
Vectors deep_points(const Boundary& geometry) {
  constexpr Index kCandidates = 8;
  const std::vector<std::vector<std::size_t>> holders = holders_of(geometry);
  std::vector<std::size_t> outermost;
  for (std::size_t body = 0; body < holders.size(); ++body) {
    if (holders[body].empty()) outermost.push_back(body);
  }
  Vectors points;
  for (Index third = 0; third < 3; ++third) {
    const std::size_t body = outermost[third % outermost.size()];
    const Grid& grid = geometry.bodies()[body].grid();
    Ball best;
    for (Index k = 0; k < kCandidates; ++k) {
      const Index node = geometry.nodes_of(body).first +
                         (third * 2 * kCandidates + k) * grid.nu / (6 * kCandidates) +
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

Probes::Probes(const Boundary& geometry) : periods(geometry.periods()) {
  const bool standard = geometry.bodies().size() == 1 && !geometry.has_sphere() &&
                        standard_points_fit(geometry.bodies().front());
  const Ball ball = bounding_ball(geometry.points());
  inside = standard ? standard_inside(geometry.dimension()) : deep_points(geometry);
  outside = ring(geometry.dimension(),
                 standard ? Ball{{}, kRingRadius} : Ball{ball.centre, 1.6 * ball.radius});
}

Vectors Probes::targets_for(const Problem& problem, int dimension) const {
  const Vectors& all = on(problem.side);
  std::vector<Index> kept = every(1, all.size());
  std::erase_if(kept, [&](Index k) { return problem.substrate && all[k][dimension - 1] < 0; });
  return all.select(kept);
}

PointSources Probes::sources_for(Side side, int components) const {
  constexpr std::array kStrengths{1.0, -0.7, 0.4, 0.6, -0.9};
  PointSources sources{side == Side::exterior ? inside : outside.select({1, 8, 14}), {}};
  for (int k = 0; k < 3; ++k) {
    for (int c = 0; c < components; ++c) sources.strengths.emplace_back(kStrengths[k + c]);
  }
  const Rotation turn = turn_in(kNoRotation, 2 * kPi / static_cast<double>(periods));
  for (Index k = 0; k < 3 * (periods - 1); ++k) {
    sources.positions.push_back(rotated(turn, sources.positions[k]));
    Field strength = selected(sources.strengths, components, {k});
    if (components > 1) {
      const Vec3 turned = rotated(turn, {strength[0].real(), strength[1].real(), 0});
      std::copy_n(turned.begin(), 2, strength.begin());
    }
    append(sources.strengths, strength);
  }
  return sources;
}

}  // namespace zq
