#include "physics/cross_sections.h"

#include "geometry/location/sides.h"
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
/// Beyond so many waves, some of them are tried first.
constexpr Index kPilotFrom = 40;
constexpr Index kPilotWaves = 5;
/// Up to this wavenumber times the radius, the rules over directions take little memory.
constexpr double kManyRadians = 50;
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

/// Bodies within x radians of a centre radiate the degree n with a norm of at most sqrt(2 n + 1)
/// j_n(x), and j_n(x) is below x^n / (2 n + 1)!!. Small ones may start at the dipole's, x^2. A rule
/// misses only the squares of the degrees beyond its own.
Index degree_for(double x, double tolerance) {
  const double allowed = std::log(std::sqrt(kDirectionsShare * tolerance) * std::min(x * x, 1.0));
  const auto amplitude = [&](double n) {
    return n * std::log(2 * x) + std::lgamma(n + 1) - std::lgamma(2 * n + 2) +
           std::log(2 * n + 1) / 2;
  };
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

/// Each direction twice, with two polarizations at right angles.
Incident both_polarizations(const Vectors& directions) {
  Incident waves;
  for (Index k = 0; k < directions.size(); ++k) {
    const Vec3 along = directions[k];
    Vec3 across =
        cross(along, std::abs(along[2]) < std::abs(along[0]) ? Vec3{0, 0, 1} : Vec3{1, 0, 0});
    across = (1 / length(across)) * across;
    for (const Vec3& field : {across, cross(along, across)}) {
      waves.directions.push_back(along);
      waves.amplitudes.push_back({field[0], field[1], field[2]});
    }
  }
  return waves;
}

Incident of_unit_intensity(Incident waves) {
  for (Components& field : waves.amplitudes) {
    const double size = std::hypot(std::abs(field[0]), std::abs(field[1]), std::abs(field[2]));
    for (Complex& value : field) value /= size;
  }
  return waves;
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
  [[nodiscard]] CrossSections of_column(const Solution& found, Index column, Index wave,
                                        const Components& amplitude) const {
    const Index components = found.values.rows() / request_.targets.size();
    const auto far = [&](Index target, Index c) {
      return found.values.row(target * components + c)[column];
    };
    const auto size = [&](Index target) {
      double square = 0;
      for (Index c = 0; c < components; ++c) square += std::norm(far(target, c));
      return std::sqrt(square);
    };
    const Index count = rule_.directions.size();
    CrossSections sections;
    double integral = 0;
    for (Index k = 0; k < count; ++k) {
      sections.scattering += rule_.weights[k] * size(k) * size(k);
      integral += rule_.weights[k] * size(k);
    }
    const double back = size((count + request_.targets.size()) / 2 + wave);
    Complex forward = 0;
    for (Index c = 0; c < components; ++c)
      forward += std::conj(amplitude[c]) * far(count + wave, c);
    sections.backscattering = whole_ * back * back;
    sections.extinction = lossy_ ? (forward_ * forward).real() : sections.scattering;
    sections.absorption = sections.extinction - sections.scattering;

    Budget& budget = sections.budget = found.budgets[wave];
    const double linear = lossy_ ? std::abs(forward_) : 0;
    const double gain =
        std::max(2 * integral + linear, 2 * whole_ * back) + whole_ * budget.total();
    // A far field has at most two components, and the budget holds for each.
    scale_errors(budget, (components > 1 ? std::numbers::sqrt2 : 1) * gain);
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

CrossSections mean_of(std::span<const CrossSections> all, const std::vector<double>& weights,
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

// Backscattering turns with the wave twice, so its mean is like that of bodies twice as large. The
// fields' own directions add two degrees.
std::vector<CrossSections> SectionSweep::next(const Problem& problem) {
  const double x = std::abs(problem.parameters.wavenumber.value_or(0)) * radius_of(boundary_);
  // Waves that are far too short are refused before their directions are listed.
  if (x > kManyRadians) {
    WorkingGrids(boundary_, node_limit_)
        .start(Regions(boundary_, problem).hardest_wavenumber(), goal_.tolerance, false);
  }
  const bool mean = waves_.directions.empty();
  const Index degree = degree_for(x, goal_.tolerance);
  const DirectionRule all(boundary_.dimension(), mean ? degree_for(2 * x, goal_.tolerance) + 2 : 0);
  const Vectors& directions = mean ? all.directions : waves_.directions;
  const bool twice = problem.pde == Pde::maxwell && waves_.amplitudes.empty();
  const Incident waves = twice  ? both_polarizations(directions)
                         : mean ? Incident{directions}
                                : of_unit_intensity(waves_);
  const Scatterer scatterer(boundary_, problem, directions, degree);
  const GivenData data = data_of_incident(boundary_, problem, waves, false);
  Goal for_fields = goal_;
  for_fields.tolerance /= kUsualGain * std::max(x, 1.0);
  // A few of many waves find the grids and the rule at little cost.
  if (waves.directions.size() > kPilotFrom && head_start_.empty()) {
    const Incident few =
        waves.select(every(waves.directions.size() / kPilotWaves + 1, waves.directions.size()));
    Goal stricter = for_fields;
    stricter.tolerance /= kSecondMargin;
    solve(boundary_, problem, data_of_incident(boundary_, problem, few, false),
          Scatterer(boundary_, problem, few.directions, degree).request(), stricter, node_limit_,
          &head_start_);
  }
  for (bool last = false;; last = true) {
    const Solution found =
        solve(boundary_, problem, data, scatterer.request(), for_fields, node_limit_, &head_start_);
    std::vector<CrossSections> sections;
    for (Index wave = 0; wave < directions.size(); ++wave) {
      const auto of = [&](Index column) {
        return scatterer.of_column(
            found, column, wave,
            waves.amplitudes.empty() ? Components{1} : waves.amplitudes[column]);
      };
      sections.push_back(twice ? mean_of(std::array{of(2 * wave), of(2 * wave + 1)}, {1, 1}, 2)
                               : of(wave));
    }
    if (mean) sections = {mean_of(sections, all.weights, scatterer.whole())};
    double miss = 0;
    for (const CrossSections& each : sections)
      miss = std::max(miss, each.budget.relative(goal_.tolerance) / goal_.tolerance);
    // A weak loss leaves the extinction far smaller than the forward far field.
    const double reached =
        found.budgets[worst_of(found.budgets, for_fields.tolerance)].relative(for_fields.tolerance);
    if (last || miss <= 1 || reached > for_fields.tolerance) return sections;
    for_fields.tolerance = std::max(reached / (kSecondMargin * miss), Goal::kLeastTolerance);
  }
}

}  // namespace zq
