#include "solve/equations/flux_balance.h"

namespace zq {
namespace {

/// Above this wavenumber times a region's radius, the constants' eigenvalue on a sphere is over
/// 0.03, and the equation is left alone.
constexpr double kLowFrequency = 0.3;
/// Of v's series, whose next one is then below 1e-22.
constexpr int kSeriesTerms = 8;

/// J_0(k r) or j_0(k r), and its derivative in r over k^2 r.
std::array<Complex, 2> radial_solution(Complex k, double r, int dimension) {
  std::array<Complex, 2> sums{1.0, 0.0};
  Complex term = 1;
  for (int n = 1; n <= kSeriesTerms; ++n) {
    term /= -2.0 * n * (2 * n + dimension - 2);
    sums[1] += 2.0 * n * term;
    term *= k * k * r * r;
    sums[0] += term;
  }
  return sums;
}

}  // namespace

System with_flux_balance(System system, const Symbols& s, const Operator& values) {
  const Complex k = s.single.wavenumber;
  Field on_values(s.boundary.nodes());
  Field on_data(s.boundary.nodes());
  std::vector<BodyList> outer_bodies;
  double gain = 0;
  for (const Region& region : s.regions.all) {
    const Body& outer = s.boundary.bodies()[region.bodies[0]];
    // About this centre, v has any symmetry that the body has.
    Ball ball = bounding_ball(outer.points());
    const Vec3 centre = centre_of(outer);
    ball = {centre, ball.radius + length(ball.centre - centre)};
    if (std::abs(k) * ball.radius > kLowFrequency) return system;
    double measure = 0;
    for (const std::size_t body : region.bodies) measure += s.boundary.bodies()[body].measure();
    // This makes the new eigenvalue 1 on a sphere.
    const double scale = 3 * std::pow(inverse_thickness(outer), 2) * measure / outer.measure();
    gain = std::max(gain, scale / std::norm(k));
    outer_bodies.push_back({region.bodies[0]});
    for (const std::size_t body : region.bodies) {
      const Range nodes = s.boundary.nodes_of(body);
      for (Index node = nodes.first; node < nodes.last; ++node) {
        const Vec3 offset = s.boundary.points()[node] - ball.centre;
        const auto [v, slope] = radial_solution(k, length(offset), s.boundary.dimension());
        const double factor = s.regions.sides[body] * scale;
        on_values[node] = factor * slope * dot(offset, s.boundary.normals()[node]);
        on_data[node] = factor * v / (k * k);
      }
    }
  }
  const Operator mean = s.nodes.constants(outer_bodies) * s.nodes.means(s.regions.groups());
  system.matrix = system.matrix + mean * s.nodes.times(on_values) * values;
  system.right_side = system.right_side + mean * s.nodes.times(on_data) * s.f;
  system.mean_gain = gain;
  return system;
}

}  // namespace zq
