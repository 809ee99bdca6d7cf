#include "physics/scattering/cross_sections.h"

#include <numeric>
#include <utility>

#include "accuracy/direction_rule.h"
#include "geometry/location/sides.h"
#include "solve/boundary_data.h"
#include "solve/solve.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Beyond so many waves, some of them are tried first.
constexpr Index kPilotFrom = 40;
constexpr Index kPilotWaves = 5;
/// The share of the tolerance for the rules over directions.
constexpr double kDirectionsShare = 1e-2;
/// As degree_for() takes it, of a body that is neither small nor resonant.
constexpr double kUsualBrightness = 0.1;
/// Each wave's own two directions are found for so many waves at a time.
constexpr Index kWavesAPiece = 16;

/// Sources within x radians of a centre radiate the degree n with a norm of at most sqrt(2 n + 1)
/// j_n(x) times their terms, and j_n(x) is below x^n / (2 n + 1)!!. A rule misses only the squares
/// of the degrees beyond its own. The `brightness` is the far field's mean size over its terms. It
/// is low for a small body, and for a resonance that traps its waves.
Index degree_for(double x, double brightness, double tolerance) {
  const double allowed = std::log(std::sqrt(kDirectionsShare * tolerance) * brightness);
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
PlaneWaves both_polarizations(const Vectors& directions) {
  PlaneWaves waves;
  for (Index k = 0; k < directions.size(); ++k) {
    const Vec3 along = directions[k];
    Vec3 across =
        cross(along, std::abs(along[2]) < std::abs(along[0]) ? Vec3{0, 0, 1} : Vec3{1, 0, 0});
    across = normalized(across);
    for (const Vec3& field : {across, cross(along, across)}) {
      waves.directions.push_back(along);
      waves.amplitudes.push_back({field[0], field[1], field[2]});
    }
  }
  return waves;
}

PlaneWaves of_unit_intensity(PlaneWaves waves) {
  for (Components& field : waves.amplitudes) {
    const double size = std::hypot(std::abs(field[0]), std::abs(field[1]), std::abs(field[2]));
    for (Complex& value : field) value /= size;
  }
  return waves;
}

/// Makes the cross sections of one wavenumber's far fields, with a column for each wave. It refers
/// to the waves.
class Scatterer {
 public:
  /// The bodies lie within x radians of a centre.
  Scatterer(const Problem& problem, int dimension, double x, const PlaneWaves& waves,
            double tolerance)
      : dimension_(dimension),
        x_(x),
        tolerance_(tolerance),
        waves_(waves),
        whole_(dimension == 3 ? 4 * kPi : 2 * kPi),
        lossy_(std::ranges::any_of(problem.materials, absorbs)),
        visible_(!problem.mixed() ||
                 std::ranges::any_of(problem.materials, [](const Material& each) {
                   return each != Material{Condition::transmission};
                 })) {
    const double k = problem.parameters.wavenumber.value_or(0).real();
    forward_ =
        dimension == 3 ? Complex(0, -4 * kPi / k) : -std::polar(std::sqrt(8 * kPi / k), kPi / 4);
  }

  /// It refers to this.
  [[nodiscard]] Request request() {
    return {.quantity = Request::Quantity::far_field,
            .of_far_field = [this](const FarField& field, Index first) {
              return sections_of(field, first);
            }};
  }
  /// The least in the last batch of columns, and in any before it on the same grids.
  [[nodiscard]] double brightness() const { return brightness_; }

 private:
  /// The integrals of each column's size and of its square, with the far field's budgets.
  struct Integrals {
    std::vector<double> sizes;
    std::vector<double> squares;
    Budgets budgets;
  };

  static double size_at(const Columns& far, Index components, Index direction, Index column) {
    double square = 0;
    for (Index c = 0; c < components; ++c)
      square += std::norm(far.row(direction * components + c)[column]);
    return std::sqrt(square);
  }

  // The rule grows until it holds all harmonics that the sources can radiate.
  Integrals integrals_of(const FarField& field) {
    for (Index degree = degree_for(x_, brightness_, tolerance_);;) {
      const auto [far, weights] = field.all_around(degree);
      Integrals found{std::vector<double>(field.columns()), std::vector<double>(field.columns()),
                      far.budgets};
      for (Index c = 0; c < field.columns(); ++c) {
        for (Index k = 0; k < std::ssize(weights); ++k) {
          const double size = size_at(far.values, components(), k, c);
          found.sizes[c] += weights[k] * size;
          found.squares[c] += weights[k] * size * size;
        }
        // The terms that add up in one direction are those of a Fresnel zone, and this takes all.
        const double terms =
            far.budgets[c].terms * std::pow(std::max(x_, 1.0), (dimension_ - 1) / 2.0);
        if (terms > 0)
          brightness_ =
              std::clamp(std::sqrt(found.squares[c] / whole_) / terms, kTermRoundOff, brightness_);
      }
      const Index needed = degree_for(x_, brightness_, tolerance_);
      if (needed <= std::exchange(degree, needed)) return found;
    }
  }

  // Without loss the optical theorem is not needed, which would cancel for a small body.
  Evaluation sections_of(const FarField& field, Index first_wave) {
    if (first_wave == 0) brightness_ = kUsualBrightness;
    const Integrals integrals = integrals_of(field);
    Evaluation found{Columns::zeros(kSections.size(), field.columns()), integrals.budgets,
                     std::vector<double>(field.columns())};
    parallel_pieces(field.columns(), kWavesAPiece, [&](Range piece) {
      Vectors ends;
      for (Index c = piece.first; c < piece.last; ++c) {
        for (const double sign : {1, -1}) ends.push_back(sign * waves_.directions[first_wave + c]);
      }
      const Columns far = field.toward(ends, piece);
      for (Index k = 0, c = piece.first; k < piece.size(); ++k, ++c) {
        Complex forward = 0;
        for (Index i = 0; i < components(); ++i) {
          const Complex amplitude =
              waves_.amplitudes.empty() ? 1 : waves_.amplitudes[first_wave + c][i];
          forward += std::conj(amplitude) * far.row(2 * k * components() + i)[k];
        }
        const double back = size_at(far, components(), 2 * k + 1, k);
        const double scattering = integrals.squares[c];
        const double extinction = lossy_ ? (forward_ * forward).real() : scattering;
        const std::array values{extinction, scattering, extinction - scattering,
                                whole_ * back * back};
        for (Index row = 0; row < std::ssize(values); ++row) found.values.row(row)[c] = values[row];

        Budget& budget = found.budgets[c];
        const double linear = lossy_ ? std::abs(forward_) : 0;
        // A far field has at most two components, and the budget holds for each.
        found.gains[c] = (components() > 1 ? std::numbers::sqrt2 : 1) *
                         (std::max(2 * integrals.sizes[c] + linear, 2 * whole_ * back) +
                          whole_ * budget.total());
        scale_errors(budget, found.gains[c]);
        budget.size = std::max(std::abs(extinction), scattering);
        budget.terms *= visible_ ? found.gains[c] : whole_ * budget.terms;
        budget.nonzero = visible_;
      }
    });
    return found;
  }

  [[nodiscard]] Index components() const { return waves_.amplitudes.empty() ? 1 : 3; }

  int dimension_;
  double x_;
  double tolerance_;
  const PlaneWaves& waves_;
  /// The measure of all directions.
  double whole_;
  /// The optical theorem: the extinction is the real part of this times the forward far field.
  Complex forward_;
  bool lossy_;
  /// Whether any body differs from the medium around it.
  bool visible_;
  double brightness_ = kUsualBrightness;
};

// No body here has a gain, so an absorption that is negative within its error is nearer to the
// truth as 0.
CrossSections sections_in(const Solution& found, Index column) {
  CrossSections sections{.budget = found.budgets[column]};
  for (std::size_t row = 0; row < kSections.size(); ++row)
    sections.*kSections[row].second = found.values.row(static_cast<Index>(row))[column].real();
  if (sections.absorption < 0 && -sections.absorption <= sections.budget.total()) {
    sections.absorption = 0;
    sections.extinction = sections.scattering;
  }
  return sections;
}

/// Waves that a symmetry of the bodies maps onto one another have the same cross sections, so one
/// of them stands for all.
DirectionRule mean_rule(const Boundary& given, Index degree, double tolerance) {
  if (degree == 0) return {given.dimension(), 0, kNoRotation, 1};
  std::vector<Body> bodies;
  for (const WorkingLayout& layout : suggested_layouts(given, tolerance))
    bodies.push_back(layout.parameters.body_on(given.bodies()[bodies.size()], layout.size));
  const Symmetry symmetry(Boundary(std::move(bodies)), kDirectionsShare * tolerance);
  const bool revolved = symmetry.order() > 1 && order_of_shapes(symmetry.boundary()) == 0;
  DirectionRule rule(given.dimension(), degree, symmetry.frame(), revolved ? 0 : symmetry.order());
  if (!symmetry.has(Symmetry::Plane::equator)) return rule;
  const Index rings = degree + 1;
  const Index each = rule.directions.size() / rings;
  rule.directions = rule.directions.select(every(1, ceil_div(rings, 2) * each));
  rule.weights.resize(rule.directions.size());
  for (double& weight : std::span(rule.weights).first(rings / 2 * each)) weight *= 2;
  return rule;
}

CrossSections mean_of(std::span<const CrossSections> all, const std::vector<double>& weights) {
  const double whole = std::reduce(weights.begin(), weights.end());
  CrossSections mean;
  for (std::size_t k = 0; k < all.size(); ++k) {
    const double share = weights[k] / whole;
    for (const auto& [name, section] : kSections) mean.*section += share * all[k].*section;
    Budget own = all[k].budget;
    scale_errors(own, share);
    mean.budget.add(own);
    mean.budget.size += share * own.size;
    mean.budget.terms += share * own.terms;
    mean.budget.nonzero = own.nonzero;
  }
  return mean;
}

}  // namespace

SectionSweep::Found SectionSweep::solved(const Problem& problem, double x,
                                         const PlaneWaves& given) {
  const bool twice = problem.pde == Pde::maxwell && given.amplitudes.empty();
  const PlaneWaves waves = twice ? both_polarizations(given.directions) : of_unit_intensity(given);
  Scatterer scatterer(problem, boundary_.dimension(), x, waves, goal_.tolerance);
  const Solution solution =
      solve(boundary_, problem,
            data_of_incident(boundary_, problem, std::make_shared<PlaneWaves>(waves), false),
            scatterer.request(), goal_, node_limit_, &head_start_);
  Found found{{}, scatterer.brightness()};
  for (Index wave = 0; wave < given.directions.size(); ++wave) {
    found.sections.push_back(twice ? mean_of(std::array{sections_in(solution, 2 * wave),
                                                        sections_in(solution, 2 * wave + 1)},
                                             {1, 1})
                                   : sections_in(solution, wave));
  }
  return found;
}

// Backscattering turns with the wave twice, so its mean is like that of bodies twice as large. The
// fields' own directions add two degrees.
std::vector<CrossSections> SectionSweep::next(const Problem& problem) {
  const double x = std::abs(problem.parameters.wavenumber.value_or(0)) * radius_of(boundary_);
  const bool mean = waves_.directions.empty();
  const auto degree_at = [&](double brightness) {
    return mean ? degree_for(2 * x, brightness, goal_.tolerance) + 2 : 0;
  };
  bool piloted = false;
  for (Index degree = degree_at(brightness_);;) {
    const DirectionRule all = mean_rule(boundary_, degree, goal_.tolerance);
    const PlaneWaves waves = mean ? PlaneWaves(all.directions) : waves_;
    const Index count = waves.directions.size();
    // A few of many waves find the grids and the rules at little cost.
    const bool pilot = count > kPilotFrom && head_start_.empty() && !std::exchange(piloted, true);
    Found found =
        solved(problem, x, pilot ? waves.select(every(count / kPilotWaves + 1, count)) : waves);
    brightness_ = found.brightness;
    const Index needed = degree_at(brightness_);
    if (!pilot && needed <= degree)
      return mean ? std::vector{mean_of(found.sections, all.weights)} : std::move(found.sections);
    degree = std::max(degree, needed);
  }
}

}  // namespace zq
