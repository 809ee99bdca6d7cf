#include "solve/accurate_solve.h"

#include "geometry/periods.h"
#include "solve/defect_correction.h"

namespace zq {
namespace {

using Cause = Estimate::Cause;

/// A solution on one set of grids.
struct Attempt {
  /// Its estimates lack what follows.
  AccurateSolution found;
  /// The errors that come from not resolving the solution: in what is judged, and in the density.
  double unresolved = 0;
  double unresolved_density = 0;
  std::vector<Spectrum> spectra;
};

/// An unknown at the nodes is off by what the equation's integrals make of the modes that are lost.
/// It is never off by more than those modes themselves.
double error_in_density(const Boundary& boundary, const Equation& equation, const Field& density,
                        const Field& lost) {
  const double size = largest_size(lost);
  if (size < 1e-15 * largest_size(density) || size == 0) return 0;
  const Field image = equation.matrix(lost);
  double integrals = 0;
  for (std::size_t b = 0; b < boundary.bodies().size(); ++b) {
    const auto without = [&](double jump) {
      return largest_size(plus(part_of(image, boundary, b), jump, part_of(lost, boundary, b)));
    };
    integrals = std::max(integrals, std::min(without(0.5), without(-0.5)));
  }
  return std::min(size, 2 * integrals) / largest_size(density);
}

Attempt attempt(const Boundary& boundary, const Regions& regions, const Problem& problem,
                const BoundaryData& data, const Request& request,
                const AccurateSolveSettings& settings) {
  const AccuracySettings& accuracy = settings.accuracy;
  const double first = std::min(accuracy.tolerance / 10, accuracy.loosest_pass);
  Attempt result;
  AccurateSolution& found = result.found;
  found.nodes = boundary.rows();
  found.rule = refined_settings(accuracy.correction, boundary.dimension(), accuracy.tolerance);
  found.rule.tolerance = first;
  const GmresSettings gmres{
      settings.gmres_tolerance.value_or(std::max(accuracy.tolerance / 100, 1e-13)),
      settings.max_iterations};
  Solution& solution = found.solution =
      solve(boundary, regions, problem, data, {{found.rule, accuracy.sum(first)}, gmres});

  const auto atlas = std::make_shared<const Atlas>(boundary);
  const Stopwatch watch;
  const Defect defect =
      correct_defects(atlas, regions, problem, data, request, settings, first, solution);
  solution.gmres_seconds += watch.seconds();
  const Cause cause = defect.gain > 100 ? Cause::conditioning : Cause::quadrature;
  found.density_estimate.add(defect.in_density, cause);

  Field lost;
  double shape = 0;
  for (std::size_t b = 0; b < boundary.bodies().size(); ++b) {
    const BodyData unknown(boundary.bodies()[b], part_of(solution.density, boundary, b), false, 0);
    append(lost, unknown.error());
    const Chart& chart = atlas->charts[b];
    shape = std::max(shape, kPi * (chart.spectrum().lost() + chart.body().samples().uncertainty) /
                                chart.body().longest_step());
  }
  found.density_estimate.add(shape, Cause::shape);
  // The same in each period, as the equation needs it.
  lost = all_periods(boundary, first_period(boundary, std::move(lost)));
  result.unresolved = result.unresolved_density =
      error_in_density(boundary, solution.equation.value(), solution.density, lost);
  solution.equation.reset();
  found.estimate = found.density_estimate;

  const Densities densities(boundary, solution.potential, std::nullopt);
  for (const std::vector<BodyData>& body : densities.bodies) {
    Spectrum& spectrum = result.spectra.emplace_back();
    for (const BodyData& density : body) spectrum.include(density.spectrum());
  }
  if (const Evaluator evaluator(atlas, regions, request); !evaluator.empty()) {
    AccuracySettings half = accuracy;
    half.tolerance /= 2;
    Evaluation evaluation = evaluator(solution.potential, half);
    found.values = std::move(evaluation.values);
    found.estimate = evaluation.estimate;
    found.estimate.add(defect.in_values / evaluation.scale, cause);
    result.unresolved =
        evaluator.unresolved(solution.potential, 0.01 * accuracy.tolerance * evaluation.scale) /
        evaluation.scale;
  }
  found.estimate.refined_rows = solution.refined_rows;
  return result;
}

/// Grids on which the spectra should fall `miss` times further. Empty if they have too many nodes.
std::optional<Boundary> finer_boundary(const Boundary& own, const Boundary& last,
                                       const std::vector<Spectrum>& spectra, double miss,
                                       Index most_nodes) {
  double lost = 0;
  for (const Spectrum& spectrum : spectra) lost = std::max(lost, spectrum.lost());
  std::vector<Grid> grids;
  Index nodes = 0;
  for (std::size_t b = 0; b < spectra.size(); ++b) {
    const Grid& grid = last.bodies()[b].grid();
    std::array counts{grid.nu, grid.nv};
    for (int axis = 0; axis < grid.axes(); ++axis) {
      const Spectrum::Tail tail = spectra[b].tails[axis];
      const double needed = 3 * miss * tail.lost() / lost;
      if (!(needed > 1)) continue;
      const double factor =
          std::clamp(1 + std::log(needed) / (-8 * std::log(std::min(tail.decay, 0.7))), 1.2, 2.0);
      const Index unit = axis == 0 && grid.periods > 1 ? 2 * grid.periods : 8;
      counts[axis] = unit * ceil_div(std::lround(factor * static_cast<double>(counts[axis])), unit);
    }
    nodes += counts[0] * counts[1];
    if (nodes > most_nodes * grid.periods) return std::nullopt;
    grids.push_back(grid.resized({counts[0], counts[1]}));
  }
  if (nodes == last.nodes()) return std::nullopt;
  std::vector<Body> bodies;
  for (std::size_t b = 0; b < grids.size(); ++b)
    bodies.push_back(own.bodies()[b].resampled(grids[b]));
  return Boundary(std::move(bodies));
}

/// A field's interpolant on each body of one boundary.
struct BoundaryField {
  BoundaryField(const Boundary& boundary, const Field& field) {
    for (const Body& body : boundary.bodies())
      bodies.emplace_back(body, part_of(field, boundary, bodies.size()), false, 1e-15);
  }
  [[nodiscard]] Field on(const Boundary& other) const {
    Field field;
    for (std::size_t b = 0; b < bodies.size(); ++b) append(field, bodies[b].on(other.bodies()[b]));
    return field;
  }
  std::vector<BodyData> bodies;
};

}  // namespace

AccurateSolution solve_by_fixed_rule(const Boundary& boundary, const Problem& problem,
                                     const BoundaryData& data, const Request& request,
                                     const SolveSettings& settings) {
  const Regions regions(boundary, problem.side);
  AccurateSolution found{.solution = solve(boundary, regions, problem, data, settings),
                         .rule = settings.operators.correction.resolved(boundary.dimension()),
                         .nodes = boundary.rows()};
  if (!request.targets.empty()) {
    const Evaluator evaluator(std::make_shared<Atlas>(boundary), regions, request);
    found.values =
        evaluator(found.solution.potential, AccuracySettings::of(settings.operators.sum)).values;
  }
  return found;
}

AccurateSolution solve_accurately(const Boundary& boundary, const Problem& problem,
                                  const DataSource& source, const Request& request,
                                  const AccurateSolveSettings& settings) {
  const double tolerance = settings.accuracy.tolerance;
  const Regions regions(boundary, problem.side);
  BoundaryData data = source(boundary);
  Attempt last = attempt(boundary, regions, problem, data, request, settings);

  // No finer grid brings back what the data or the shape have lost. The data take their share of
  // the first grid's error.
  Estimate inherent;
  const BoundaryField given(boundary, data.values);
  for (std::size_t b = 0; !data.exact && b < given.bodies.size(); ++b) {
    const double lost = given.bodies[b].spectrum().lost();
    const double share = last.unresolved * std::min(lost / last.spectra[b].lost(), 1.0);
    if (lost > 0 && share > inherent.error) inherent = {share, Cause::data};
    if (last.unresolved > tolerance && given.bodies[b].looks_transposed())
      inherent.add(1 + inherent.error, Cause::transposed_data);
  }
  if (last.found.estimate.cause == Cause::shape)
    inherent.add(last.found.estimate.error, Cause::shape);

  Boundary used = boundary;
  while (last.unresolved + last.found.estimate.error + inherent.error > tolerance &&
         inherent.error < tolerance / 2 && last.unresolved > last.found.estimate.error) {
    const std::optional<Boundary> finer = finer_boundary(
        boundary, used, last.spectra, last.unresolved / tolerance, settings.most_nodes);
    if (!finer) break;
    used = *finer;
    if (data.exact) data = source(used);
    if (!data.exact) data.values = given.on(used);
    BoundaryData checked = data;
    checked.exact = true;
    const Solution before = std::move(last.found.solution);
    last = attempt(used, regions, problem, checked, request, settings);

    last.found.solution.correction_seconds += before.correction_seconds;
    last.found.solution.gmres_seconds += before.gmres_seconds;
  }

  AccurateSolution& found = last.found;
  const bool own_grid = used.nodes() == boundary.nodes();
  if (!own_grid) found.solution.density = BoundaryField(used, found.solution.density).on(boundary);
  if (inherent.cause != Cause::shape || !own_grid)
    found.estimate.add(inherent.error, inherent.cause);
  found.estimate.add(own_grid && inherent.cause != Cause::shape
                         ? std::max(last.unresolved - inherent.error, 0.0)
                         : last.unresolved,
                     Cause::solution);
  found.density_estimate.add(last.unresolved_density, Cause::solution);
  return std::move(found);
}

}  // namespace zq
