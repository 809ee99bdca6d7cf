#include "physics/scattering/t_matrix_sweep.h"

#include "geometry/symmetry/periods.h"
#include "physics/scattering/optics.h"
#include "solve/boundary_data.h"
#include "solve/gmres.h"
#include "solve/solve.h"
#include "support/dense_algebra.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The share of the tolerance for the modes that are not solved for.
constexpr double kUnsolvedShare = 0.2;
/// A wave with less than this share of its size at the bodies has a resonance narrower than the
/// rounding of the wavenumber.
constexpr double kWeakestWave = 1e-8;
/// Beyond so many columns, the probe alone finds the grids first.
constexpr Index kProbeFirstFrom = 40;
/// A square's error over its root's, for light; its solve aims at that for each far field.
constexpr double kUsualGain = 2 * std::numbers::sqrt2;

/// The far field's share in each mode.
Evaluation harmonics_of(const FarField& field, const WaveBasis& basis) {
  constexpr Index kDirectionsTogether = 64;
  const FarField::Pattern pattern = field.all_around(basis.degree);
  const Index count = field.columns();
  const Index components = basis.light ? 3 : 1;
  const std::vector<int> helicities = basis.helicities();
  Evaluation found{Columns::zeros(basis.size(), count), pattern.far.budgets};
  parallel_for(std::ssize(helicities), [&](Index h) {
    for (Index first = 0; first < pattern.directions.size(); first += kDirectionsTogether) {
      const Index size = std::min(kDirectionsTogether, pattern.directions.size() - first);
      Columns amplitudes = Columns::zeros(size, count);
      Columns weights(basis.size() / std::ssize(helicities), {});
      for (Index k = 0; k < size; ++k) {
        const WaveBasis::Angles angles = basis.angles_of(pattern.directions[first + k]);
        const Components along =
            basis.light ? basis.unit_vector(angles, helicities[h]) : Components{1};
        const Complex weight = pattern.weights[first + k] *
                               field.phase_from(basis.centre, pattern.directions[first + k]);
        for (Index c = 0; c < components; ++c)
          multiple_adder()(weight * std::conj(along[c]),
                           pattern.far.values.row((first + k) * components + c), amplitudes.row(k),
                           count);
        const Field harmonics = basis.harmonics(angles, helicities[h]);
        for (const Complex value : std::span(harmonics).last(weights.count))
          weights.values.push_back(std::conj(value));
      }
      const Columns sums = transposed_product(weights, amplitudes);
      for (Index k = 0; k < sums.rows(); ++k)
        multiple_adder()(1, sums.row(k), found.values.row(k * std::ssize(helicities) + h), count);
    }
  });
  return found;
}

/// A plane wave has each mode with the mean square 1 / of_all_waves().
Budget of_a_plane_wave(const Budgets& columns, const WaveBasis& basis) {
  Budget mean;
  for (const Budget& own : columns) mean.cover(own);
  const auto mean_of = [&](Budget::Part part) {
    double norm = 0;
    for (const Budget& own : columns) norm = std::hypot(norm, own.*part);
    return norm / std::sqrt(basis.of_all_waves());
  };
  for (const Budget::Part part : Budget::kParts) mean.*part = mean_of(part);
  mean.terms = mean_of(&Budget::terms);
  return mean;
}

/// The harmonics themselves, whose errors count by their norm.
TMatrixSweep::Reader harmonics_reader(bool visible) {
  return [visible](const TMatrix& matrix, Budget& budget, double& gain) {
    gain = matrix.waves().basis().of_all_waves();
    budget.scale_errors(gain);
    budget.terms *= gain;
    budget.size = largest_size(matrix.harmonics().values);
    budget.nonzero = visible;
    return matrix.harmonics().values;
  };
}

void check_size(double entries, double degree) {
  if (entries <= limits::kDenseEntries) return;
  throw NotReached(
      "waves up to the degree {:.0f} would take {:.1e} numbers, above the limit of {}; take a "
      "longer wavelength, or bring the bodies nearer to one another and to the origin",
      degree, entries, limits::kDenseEntries);
}

}  // namespace

struct TMatrixSweep::Solved {
  std::shared_ptr<const RegularWaves> waves;
  Field numbers;
  Budget budget;
  /// The least degree to solve for.
  Index needed = 0;
};

TMatrixSweep::TMatrixSweep(const Boundary& boundary, Goal goal, Index node_limit)
    : boundary_(without_periods(boundary)), goal_(std::move(goal)), node_limit_(node_limit) {
  std::vector<Body> bodies;
  for (const WorkingLayout& layout : suggested_layouts(boundary_, goal_.tolerance))
    bodies.push_back(layout.parameters.body_on(boundary_.bodies()[bodies.size()], layout.size));
  const Symmetry symmetry(Boundary(std::move(bodies)), kDirectionsShare * goal_.tolerance);
  own_.centre = bounding_ball(boundary_.points()).centre;
  if (symmetry.order() == 1) return;
  const Vec3& axis = symmetry.frame()[2];
  own_ = {symmetry.centre() + dot(own_.centre - symmetry.centre(), axis) * axis,
          boundary_.dimension() == 3 ? symmetry.frame() : kNoRotation,
          order_of_shapes(symmetry.boundary()) == 0 ? 0 : symmetry.order()};
}

// A small body's far field is weaker than its terms by up to the square of its size.
WaveBasis TMatrixSweep::basis_for(const Problem& problem, const Placing& placing,
                                  Index least) const {
  const int dimension = boundary_.dimension();
  const double x =
      std::abs(problem.parameters.wavenumber.value_or(0)) * radius_about(boundary_, placing.centre);
  // The far field is projected from as many directions as there are modes.
  const double degree = std::max(x, static_cast<double>(least));
  check_size(std::pow(dimension == 3 ? degree * degree : 2 * degree, 2), degree);
  const double share =
      std::min(kWeakestWave, kDirectionsShare * goal_.tolerance) * std::min(x * x, 1.0);
  return {dimension, problem.pde == Pde::maxwell,
          std::max(degree_within(dimension, x, share), least), placing.centre, placing.frame};
}

// Each batch of columns aims at its share of a plane wave's error, as far as the earlier ones tell
// how strong that wave's far field is.
TMatrixSweep::Solved TMatrixSweep::solved(const Problem& problem,
                                          const std::shared_ptr<const RegularWaves>& waves,
                                          const Reader& reader) {
  const WaveBasis& basis = waves->basis();
  const auto columns = static_cast<double>(waves->columns());
  check_size(columns * static_cast<double>(std::max(3 * boundary_.nodes(), basis.size())),
             static_cast<double>(waves->solved()));
  const bool visible = Optics(problem, basis.dimension).visible();
  Solved found{waves, {}, {}};
  double unsolved = 0;
  std::vector<double> norms(waves->columns());
  Request request{.quantity = Request::Quantity::far_field};
  request.of_far_field = [&](const FarField& field, Index first) {
    Evaluation own = harmonics_of(field, basis);
    std::ranges::copy(norms_of(own.values), norms.begin() + first);
    const double size = norms_of(Field(norms.begin(), norms.end()))[0] /
                        (kUsualGain * std::sqrt(basis.whole() * columns));
    for (Budget& budget : own.budgets) {
      budget.size = size;
      budget.nonzero = visible;
    }
    return own;
  };
  request.derived = [&](const Columns& harmonics, Budgets& budgets) {
    const TMatrix matrix(waves, problem.parameters.wavenumber.value_or(0).real(), harmonics);
    budgets = {of_a_plane_wave(budgets, basis)};
    double gain = 0;
    Field numbers = reader(matrix, budgets[0], gain);
    const double allowed = kUnsolvedShare * budgets[0].wanted(goal_.tolerance);
    found.needed = waves->solved();
    while (gain * matrix.unsolved_beyond(found.needed) > allowed) ++found.needed;
    unsolved = gain * matrix.unsolved_beyond(waves->solved());
    return numbers;
  };
  Goal goal = goal_;
  goal.tolerance *= 1 - kUnsolvedShare;
  Solution solution = solve(boundary_, problem, data_of_incident(boundary_, problem, waves, false),
                            request, goal, node_limit_, &head_start_);
  found.numbers = std::move(solution.values.values);
  found.budget = solution.budgets[0];
  if (waves->one_scale()) found.budget.sums += unsolved;
  return found;
}

// A sphere's entry of the degree n is about (2 n + 1) x j_n(x)^2, and the first are x^3 or more.
// That gives the first degree to try.
TMatrixSweep::Solved TMatrixSweep::to_digits(const Problem& problem, const Placing& placing,
                                             const Reader& reader) {
  const WaveBasis basis = basis_for(problem, placing, 0);
  const double x =
      std::abs(problem.parameters.wavenumber.value_or(0)) * radius_about(boundary_, placing.centre);
  const Index likely = degree_within(
      basis.dimension, x, std::sqrt(kUnsolvedShare * goal_.tolerance) * std::min(x, 1.0));
  const auto waves_to = [&](Index degree) {
    return std::make_shared<const RegularWaves>(basis, std::min(degree, basis.degree - 1),
                                                placing.turns, true);
  };
  std::shared_ptr<const RegularWaves> waves = waves_to(likely + more_degrees_);
  if (waves->columns() > kProbeFirstFrom && placing.turns != 0 && head_start_.empty())
    solved(problem, waves_to(-1), harmonics_reader(Optics(problem, basis.dimension).visible()));
  while (true) {
    Solved found = solved(problem, waves, reader);
    more_degrees_ = std::max<Index>(found.needed - likely, 0);
    if (waves_to(found.needed)->solved() <= waves->solved()) return found;
    waves = waves_to(found.needed);
  }
}

std::pair<Field, Budget> TMatrixSweep::in_any_frame(const Problem& problem, const Reader& reader) {
  Solved found = to_digits(problem, own_, reader);
  return {std::move(found.numbers), found.budget};
}

// Modes share columns only if the bodies' axis is the z axis, to within round-off.
TMatrixSweep::Found TMatrixSweep::about_origin(const Problem& problem,
                                               std::optional<Index> degree) {
  constexpr double kOnTheAxis = 1e-14;
  const Vec3 upright{0, 0, 1};
  const bool shares = length(cross(own_.frame[2], upright)) +
                          length(cross(own_.centre, upright)) / radius_about(boundary_, {}) <
                      kOnTheAxis;
  const Placing placing{.turns = shares ? own_.turns : 1};
  const Reader reader = harmonics_reader(Optics(problem, boundary_.dimension()).visible());
  Solved own =
      degree ? solved(problem,
                      std::make_shared<const RegularWaves>(basis_for(problem, placing, *degree + 1),
                                                           *degree, placing.turns, false),
                      reader)
             : to_digits(problem, placing, reader);
  const TMatrix matrix(own.waves, problem.parameters.wavenumber.value_or(0).real(),
                       {own.waves->columns(), std::move(own.numbers)});
  Found found{.entries = {},
              .budget = own.budget,
              .needed = own.budget.nonzero ? matrix.degree_for(goal_.tolerance) : 1};
  found.degree = degree.value_or(found.needed);
  found.left_out = own.budget.nonzero ? matrix.share_beyond(found.degree) : 0;
  check_size(std::pow(own.waves->basis().size_at(found.degree), 2),
             static_cast<double>(found.degree));
  found.entries = matrix.entries(found.degree);
  return found;
}

}  // namespace zq
