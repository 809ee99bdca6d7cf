#include "physics/scattering/optics.h"

#include "geometry/location/sides.h"
#include "kernels/bessel.h"

namespace zq {

// The degree n has a norm of at most sqrt(2 n + 1) j_n(x) times the terms. Beyond x that rises with
// x.
Index degree_within(int dimension, double x, double share) {
  for (Index degree = 1 + static_cast<Index>(x), most = 2 * degree;; most *= 2) {
    const Field bessels = regular_bessels(dimension, x, most + 1);
    for (; degree <= most; ++degree) {
      if (std::sqrt(2 * degree + 3) * std::abs(bessels[degree + 1]) <= share) return degree;
    }
  }
}

double radius_about(const Boundary& boundary, const Vec3& centre) {
  double radius = 0;
  for (const Body& body : boundary.bodies()) {
    const Ball ball = enclosing_ball(body);
    radius = std::max(radius, length(ball.centre - centre) + ball.radius);
  }
  return radius;
}

Optics::Optics(const Problem& problem, int dimension)
    : whole_(dimension == 3 ? 4 * kPi : 2 * kPi),
      light_(problem.pde == Pde::maxwell),
      lossy_(std::ranges::any_of(problem.materials, &Material::absorbs)),
      visible_(!problem.mixed() || std::ranges::any_of(problem.materials, [](const Material& each) {
        return each != Material{Condition::transmission};
      })) {
  const double k = problem.parameters.wavenumber.value_or(0).real();
  mueller_scale_ = dimension == 3 ? k * k : kPi * k / 2;
  forward_ =
      dimension == 3 ? Complex(0, -4 * kPi / k) : -std::polar(std::sqrt(8 * kPi / k), kPi / 4);
}

// A far field has at most two components, and the budget holds for each.
double Optics::scale(Budget& budget, double linear, double square) const {
  const double gain = (light_ ? std::numbers::sqrt2 : 1) * (linear + square * budget.total());
  budget.scale_errors(gain);
  budget.terms *= visible_ ? gain : square * budget.terms;
  budget.nonzero = visible_;
  return gain;
}

// Without loss the optical theorem is not needed, which would cancel for a small body.
Field Optics::sections_of(const Pattern& pattern, Budget& budget, double& gain) const {
  const double extinction = lossy_ && !pattern.absorbed
                                ? (forward_ * pattern.forward).real()
                                : pattern.squares + pattern.absorbed.value_or(0);
  gain = scale(budget,
               std::max(2 * pattern.sizes + (lossy_ ? std::abs(forward_) : 0),
                        2 * whole_ * std::sqrt(pattern.backward)),
               whole_);
  budget.size = std::max(std::abs(extinction), pattern.squares);
  return {extinction, pattern.squares, extinction - pattern.squares, whole_ * pattern.backward,
          pattern.cosines};
}

double Optics::scale_for_mueller(double largest, Budget& budget) const {
  const double gain = scale(budget, 2 * std::sqrt(largest * mueller_scale_), mueller_scale_);
  budget.size = largest;
  return gain;
}

}  // namespace zq
