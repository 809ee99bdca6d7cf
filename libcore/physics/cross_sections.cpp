#include "physics/cross_sections.h"

#include "geometry/sides.h"
#include "rules/gauss.h"
#include "solve/boundary_data.h"
#include "solve/solve.h"
#include "solve/working_grids.h"

namespace zq {
namespace {

/// A far field's relative error grows by about this times max(1, k R) in the cross sections: twice
/// for a square, and the rest for a forward peak that sets its size.
constexpr double kUsualGain = 3;
/// A second solve aims this far below what the first has shown to be needed.
constexpr double kSecondMargin = 2;
/// The share of the tolerance for the rules over directions.
constexpr double kDirectionsShare = 1e-2;

/// A rule that integrates a product of two harmonics of up to some degree over all directions.
struct DirectionRule {
  DirectionRule(int dimension, Index degree) {
    const Index around = 2 * degree + 1;
    const double step = 2 * kPi / static_cast<double>(around);
    for (const GaussNode ring :
         dimension == 2 ? std::vector{GaussNode{kPi / 2, 1}} : gauss_nodes(degree + 1)) {
      for (Index k = 0; k < around; ++k) {
        const Complex level = std::polar(std::sin(ring.angle), step * static_cast<double>(k));
        directions.push_back(
            {level.real(), level.imag(), dimension == 2 ? 0 : std::cos(ring.angle)});
        weights.push_back(step * ring.weight);
      }
    }
  }

  Vectors directions;
  std::vector<double> weights;
};

/// Bodies within x radians of a centre radiate the degree n with at most (e x / 2 n)^n. Small ones
/// may start at the dipole's, x^2. A rule misses only the squares of the degrees beyond its own.
Index degree_for(double x, double tolerance) {
  const double allowed = std::sqrt(kDirectionsShare * tolerance) * std::min(x * x, 1.0);
  const auto amplitude = [&](double n) { return std::pow(std::numbers::e * x / (2 * n), n); };
  Index degree = 1 + static_cast<Index>(x);
  while (amplitude(static_cast<double>(degree + 1)) > allowed) ++degree;
  return degree;
}

double radius_of(const Boundary& boundary) {
  const Vec3 centre = bounding_ball(boundary.points()).centre;
  double radius = 0;
  for (const Body& body : boundary.bodies()) {
    const Ball ball = enclosing_ball(body);
    radius = std::max(radius, length(ball.centre - centre) + ball.radius);
  }
  return radius;
}

void scale_errors(Budget& budget, double factor) {
  for (const Budget::Part part : Budget::kParts) budget.*part *= factor;
  budget.findings.coordinates *= factor;
}

bool absorbs(const Material& material) {
  return material.impedance.real() != 0 || material.contrast.imag() != 0 ||
         (material.index * material.index).imag() != 0;
}

/// One wavenumber's far fields, and what follows from them. The targets are the rule's directions,
/// then those of the waves, and then their opposites.
class Scatterer {
 public:
  Scatterer(const Boundary& boundary, const Problem& problem, const Vectors& waves, Index degree)
      : k_(problem.parameters.wavenumber.value_or(0).real()),
        whole_(boundary.dimension() == 3 ? 4 * kPi : 2 * kPi),
        forward_(boundary.dimension() == 3 ? Complex(0, -4 * kPi / k_)
                                           : -std::polar(std::sqrt(8 * kPi / k_), kPi / 4)),
        lossy_(std::ranges::any_of(problem.materials, absorbs)),
        rule_(boundary.dimension(), degree),
        request_{rule_.directions, Request::Quantity::far_field} {
    for (const double sign : {1, -1}) {
      for (Index k = 0; k < waves.size(); ++k) request_.targets.push_back(sign * waves[k]);
    }
  }

  [[nodiscard]] const Request& request() const { return request_; }
  [[nodiscard]] double whole() const { return whole_; }

  // Without loss the optical theorem is not needed, which would cancel for a small body.
  [[nodiscard]] CrossSections of_wave(const Solution& found, Index wave) const {
    const auto far = [&](Index target) { return found.values.row(target)[wave]; };
    const Index count = rule_.directions.size();
    CrossSections sections;
    double integral = 0;
    for (Index k = 0; k < count; ++k) {
      sections.scattering += rule_.weights[k] * std::norm(far(k));
      integral += rule_.weights[k] * std::abs(far(k));
    }
    const double back = std::abs(far(count + found.values.count + wave));
    sections.backscattering = whole_ * back * back;
    sections.extinction = lossy_ ? (forward_ * far(count + wave)).real() : sections.scattering;
    sections.absorption = sections.extinction - sections.scattering;

    Budget& budget = sections.budget = found.budgets[wave];
    const double linear = lossy_ ? std::abs(forward_) : 0;
    const double gain =
        std::max(2 * integral + linear, 2 * whole_ * back) + whole_ * budget.total();
    scale_errors(budget, gain);
    budget.size = std::abs(sections.extinction);
    budget.terms *= whole_ * budget.terms + linear;
    return sections;
  }

 private:
  double k_;
  /// The measure of all directions.
  double whole_;
  /// The optical theorem: the extinction is the real part of this times the forward far field.
  Complex forward_;
  bool lossy_;
  DirectionRule rule_;
  Request request_;
};

CrossSections mean_of(const std::vector<CrossSections>& all, const std::vector<double>& weights,
                      double whole) {
  CrossSections mean;
  for (std::size_t k = 0; k < all.size(); ++k) {
    const double share = weights[k] / whole;
    for (const auto section : {&CrossSections::extinction, &CrossSections::scattering,
                               &CrossSections::absorption, &CrossSections::backscattering})
      mean.*section += share * all[k].*section;
    Budget own = all[k].budget;
    scale_errors(own, share);
    mean.budget.add(own);
    mean.budget.terms += share * own.terms;
  }
  mean.budget.size = std::abs(mean.extinction);
  return mean;
}

}  // namespace

// Backscattering turns with the wave twice, so its mean takes twice the degree.
std::vector<CrossSections> cross_sections(const Boundary& boundary, const Problem& problem,
                                          const Vectors& waves, const Goal& goal,
                                          Index node_limit) {
  const double x = std::abs(problem.parameters.wavenumber.value_or(0)) * radius_of(boundary);
  // This refuses waves that are far too short, before their directions are listed.
  WorkingGrids(boundary, node_limit)
      .start(Regions(boundary, problem).hardest_wavenumber(), goal.tolerance, false);
  const Index degree = degree_for(x, goal.tolerance);
  const DirectionRule all(boundary.dimension(), waves.empty() ? 2 * degree : 0);
  const Vectors& directions = waves.empty() ? all.directions : waves;
  const Scatterer scatterer(boundary, problem, directions, degree);
  const GivenData data = data_of_incident(boundary, problem, {directions});
  Goal for_fields = goal;
  for_fields.tolerance /= kUsualGain * std::max(x, 1.0);
  for (bool last = false;; last = true) {
    const Solution found =
        solve(boundary, problem, data, scatterer.request(), for_fields, node_limit);
    std::vector<CrossSections> sections;
    for (Index wave = 0; wave < directions.size(); ++wave)
      sections.push_back(scatterer.of_wave(found, wave));
    if (waves.empty()) sections = {mean_of(sections, all.weights, scatterer.whole())};
    double miss = 0;
    for (const CrossSections& each : sections)
      miss = std::max(miss, each.budget.relative(goal.tolerance) / goal.tolerance);
    // A weak loss leaves the extinction far smaller than the forward far field.
    const double reached =
        found.budgets[worst_of(found.budgets, for_fields.tolerance)].relative(for_fields.tolerance);
    if (last || miss <= 1 || reached > for_fields.tolerance) return sections;
    for_fields.tolerance = std::max(reached / (kSecondMargin * miss), Goal::kLeastTolerance);
  }
}

}  // namespace zq
