#include "solve/solve.h"

#include "accuracy/sample.h"
#include "accuracy/tightening.h"
#include "correction/refined/refined_rule.h"
#include "solve/boundary_data.h"
#include "solve/graded_solve.h"
#include "solve/solution_budget.h"
#include "solve/views.h"
#include "solve/working_data.h"
#include "support/messages.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The goal's tolerance over the first rule's. The residual's bound is about 2.5 times the rule's
/// tolerance, the response is a few times the values, and the grid takes half of the room.
constexpr double kRuleMargin = 8;
/// The rule's tolerance over GMRES's, whose 2-norm is some times below the largest residual.
constexpr double kSolverMargin = 1.5;
/// The share of the tolerance that evaluating the solution may take.
constexpr double kEvaluationShare = 0.25;
/// A rule leaves noise in a density of up to this many times its tolerance.
constexpr double kNoise = 2;
/// A fixed rule's density that is so many times its data points to a resonance.
constexpr double kResonantDensity = 1e4;

/// A solution on the working grids of one attempt.
struct Attempt : Solution {
  Boundary boundary;
  /// By body.
  std::vector<Spectrum> spectra{};
};

/// One problem through all its attempts. It refers to its arguments.
class Solving {
 public:
  Solving(const Boundary& boundary, const Problem& problem, const GivenData& data,
          const Request& request, const Goal& goal, Index node_limit)
      : problem_(problem),
        data_(data),
        request_(request),
        goal_(goal),
        for_rows_(goal),
        node_limit_(node_limit),
        regions_(boundary, problem),
        formulation_(chosen_formulation(problem, boundary.dimension(),
                                        preference_for(problem, boundary, goal.has_digits()))),
        wavenumber_(regions_.hardest_wavenumber()),
        by_part_(request.by_part(boundary, regions_)),
        grids_(boundary, node_limit) {
    check_data(boundary, regions_, problem, data);
    // On a surface, rows beyond the digits are too dear, unless the user gave their tolerance.
    if (boundary.dimension() == 3 && !goal.sum_tolerance) for_rows_.loosest_pass = 1;
  }

  Solution run(HeadStart& head) {
    Attempt best = goal_.has_digits() ? to_digits(head) : attempt(goal_.tolerance);
    if (request_.unknown) best.density = grids_.to_own(best.boundary, best.density);
    best.report.effort = effort_;
    return best;
  }

 private:
  Attempt to_digits(HeadStart& head) {
    const Complex outside = problem_.parameters.wavenumber.value_or(0);
    last_ = head.take(outside, wavenumber_, goal_.tolerance, grids_);
    const double first = std::min(goal_.tolerance / kRuleMargin, last_ ? last_->rule_tolerance : 1);
    GridControl control;
    if (node_limit_ > 0) {
      working_data_.start_grids(wavenumber_, goal_.tolerance);
      control = {[&](double factor) { return grids_.refine(last_.value().spectra, factor); },
                 node_limit_};
    }
    Attempt best = tightened(
        for_rows_, first, [&](double tolerance) { return attempt(tolerance); }, control);
    // A miss may have taken the grids to their limit.
    if (best.budgets[worst_of(best.budgets, goal_.tolerance)].relative(goal_.tolerance) <=
        goal_.tolerance)
      head.leave(outside, goal_.tolerance, grids_, std::move(last_.value()));
    return best;
  }

  /// What the rows must serve: the usual densities, and those of the last attempt or else the data.
  std::vector<Spectrum> expected_spectra(double tolerance) {
    const Atlas& atlas = *grids_.atlas();
    std::vector<Spectrum> all = last_ ? last_->spectra : working_data_.spectra(tolerance);
    for (std::size_t b = 0; b < all.size(); ++b) {
      for (int axis = 0; last_ && axis < 2; ++axis) {
        const double ratio = static_cast<double>(last_->boundary.bodies()[b].grid().count(axis)) /
                             static_cast<double>(atlas.boundary.bodies()[b].grid().count(axis));
        for (Band& band : all[b].axes[axis]) band.frequency *= ratio;
      }
      all[b].include(expected_densities(atlas.charts[b], wavenumber_, tolerance));
    }
    return all;
  }

  OperatorSettings operator_settings(double tolerance) {
    OperatorSettings settings{{.choice = goal_.rule, .observer = goal_.observer},
                              for_rows_.sums(tolerance, grids_.own().boundary.dimension())};
    settings.sum.columns = columns_in_a_batch(working_data_.now().values);
    if (!goal_.has_digits()) return settings;
    CorrectionSettings& rule = settings.correction;
    rule.choice = refined_choice(rule.choice, grids_.own().boundary.dimension(),
                                 std::min(goal_.tolerance, kRuleMargin * tolerance));
    rule.refinement = {tolerance,
                       std::make_shared<std::vector<Spectrum>>(expected_spectra(tolerance))};
    return settings;
  }

  /// The last attempt's unknown, on the present grids.
  [[nodiscard]] Columns guess(const Space& space, Range columns) const {
    if (!last_ || last_->unknowns[0].count != data_.own.values.count) return {};
    Columns start = Columns::zeros(space.unknowns(), columns.size());
    for (std::size_t k = 0; k < last_->unknowns.size(); ++k) {
      space.set(space.unknown_blocks()[k].name,
                grids_.from_earlier(last_->boundary, last_->unknowns[k].columns_in(columns)),
                start);
    }
    return start;
  }

  void warn_of_resonance(const SolvedBatch& batch) const {
    const double gain =
        largest_size(batch.result.solution.values) / largest_size(batch.right_sides.values);
    if (!batch.solver.system().may_resonate || !(gain > kResonantDensity)) return;
    warn(
        "the density is {:.1e} times the data: the wavenumber is near a resonance of the interior, "
        "and as many digits are lost",
        gain);
  }

  /// That of the last attempt, if it had the same problem and the same grids.
  [[nodiscard]] const LastAttempt::Outcome* comparable() const {
    const bool same = last_ && last_->boundary.nodes() == grids_.atlas()->boundary.nodes();
    return same && last_->outcome ? &*last_->outcome : nullptr;
  }

  /// Since such an attempt, over its bound. Empty without one.
  [[nodiscard]] std::vector<double> changes_in(const Columns& values, Range columns) const {
    const LastAttempt::Outcome* const before = comparable();
    if (before == nullptr) return {};
    std::vector<double> changes = differences(before->values.columns_in(columns), values);
    for (Index c = 0; c < columns.size(); ++c) {
      const double bound = before->budgets[columns.first + c].of_quadrature();
      changes[c] = bound > 0 ? changes[c] / bound : 1;
    }
    return changes;
  }

  /// Each body's tails count by their share in the result's error, so that only those that matter
  /// are refined. Returns what the body that matters most loses.
  double note_spectra(const Potential& potential, const Densities& densities,
                      std::vector<Spectrum>& spectra) const {
    const Atlas& atlas = *grids_.atlas();
    const bool everywhere = request_.unknown || request_.distant();
    const Places places =
        everywhere ? Places{.nodes = {0}} : Places{.points = {request_.targets, {}}};
    const std::vector<double> shares =
        Exposure(atlas, places, wavenumber_).shares(atlas.boundary, potential, densities);
    const double lost =
        densities.spectrum(std::ranges::max_element(shares) - shares.begin()).lost();
    for (std::size_t b = 0; b < spectra.size(); ++b) {
      Spectrum spectrum = densities.spectrum(b);
      const double factor = spectrum.lost() > 0 ? shares[b] * lost / spectrum.lost() : 0;
      for (Spectrum::Tail& tail : spectrum.tails) tail.amplitude *= factor;
      spectra[b].include(spectrum);
    }
    return lost;
  }

  /// Adds a batch's values and budgets.
  void finish(const SolvedBatch& batch, Range columns, ResidualCheck& check, Attempt& found) {
    if (!goal_.has_digits()) warn_of_resonance(batch);
    Views views;
    if (request_.size() > 0) {
      Goal share = goal_;
      if (goal_.has_digits()) share.tolerance *= kEvaluationShare;
      views = views_of(batch, grids_.atlas(), regions_, request_, by_part_, share, columns.first);
      join_columns(found.values, data_.own.values.count, columns.first, views.values);
    }
    if (!goal_.has_digits()) return;

    const Stopwatch watch;
    std::optional<LostData> lost;
    if (!data_.formula) {
      lost = LostData::of(grids_.own().boundary, data_.own.values.columns_in(columns),
                          goal_.tolerance);
    }
    SolutionBudget budget(batch, check.measure(batch, max_iterations()), grids_, goal_,
                          std::move(lost));
    const Budgets of_density = request_.unknown ? budget.of_density() : Budgets();
    Budgets budgets = views.parts.empty() ? of_density : Budgets(columns.size());
    double unresolved = 0;
    if (views.parts.empty()) {
      const Potential potential = batch.potential_of(batch.vector, 0);
      unresolved = note_spectra(potential, Densities(found.boundary, potential, std::nullopt),
                                found.spectra);
    }
    for (View& view : views.parts) {
      unresolved =
          std::max(unresolved, note_spectra(view.potential, view.densities, found.spectra));
      budget.add_to_values(view.evaluator, view.potential, view.densities,
                           changes_in(views.values, columns), view.budgets);
      for (std::size_t c = 0; c < budgets.size(); ++c) budgets[c].cover(view.budgets[c]);
    }
    for (Budget& each : budgets) {
      each.refined_rows = batch.solver.plan().refined_rows();
      each.findings.within_noise =
          unresolved <
          kNoise * batch.solver.plan().settings().correction.refinement.value().tolerance;
      found.budgets.push_back(each);
    }
    found.density_budgets.insert(found.density_budgets.end(), of_density.begin(), of_density.end());
    effort_.check_seconds += watch.seconds();
  }

  [[nodiscard]] int max_iterations() const {
    return goal_.max_iterations.value_or(SolverSettings().max_iterations);
  }

  // A fixed rule with one column keeps to GMRES, whose counts are part of what it is studied for.
  // So does a user who limits them.
  Attempt attempt(double tolerance) {
    const Boundary boundary = grids_.atlas()->boundary;
    const OperatorSettings settings = operator_settings(tolerance);
    const BoundaryData& data = working_data_.now();
    const Index count = data.values.count;
    Stopwatch watch;
    LinearSolver solver({boundary, regions_, problem_, !data.net_strength.empty(), data.free_jumps},
                        formulation_, settings, count,
                        !goal_.max_iterations && (goal_.has_digits() || count > 1));
    const Space& space = solver.system().space;
    SolverSettings iteration{goal_.gmres_tolerance.value_or(1), max_iterations(),
                             !goal_.has_digits()};
    if (goal_.has_digits())
      iteration.tolerance = std::min(iteration.tolerance, tolerance / kSolverMargin);
    // The last residual may have been far below its tolerance, and must fall as the rule's does.
    const LastAttempt::Outcome* const before = comparable();
    if (before != nullptr && before->residual > 0)
      iteration.tolerance = std::min(iteration.tolerance,
                                     before->residual * tolerance / last_.value().rule_tolerance);
    ResidualCheck check(solver, request_.unknown || solver.system().may_resonate,
                        before != nullptr ? before->inverse : 0);
    Attempt found{{}, boundary, std::vector<Spectrum>(boundary.bodies().size())};
    std::vector<Columns> unknowns(space.unknown_blocks().size());
    double seconds = 0;
    for (Index k = 0; k < ceil_div(count, settings.sum.columns); ++k, watch = {}) {
      const Range columns = piece_of({0, count}, settings.sum.columns, k);
      const SolvedBatch batch(solver, data.columns_in(columns), guess(space, columns), iteration);
      seconds += watch.seconds();
      effort_.iterations = std::max(effort_.iterations, batch.result.iterations);
      found.report.residual = std::max(found.report.residual, batch.result.relative_residual);
      for (std::size_t n = 0; n < unknowns.size(); ++n)
        join_columns(unknowns[n], count, columns.first,
                     space.field(space.unknown_blocks()[n], batch.vector));
      finish(batch, columns, check, found);
    }
    if (request_.unknown) found.density = unknowns.front();
    last_ = {
        boundary, tolerance, std::move(unknowns), found.spectra,
        LastAttempt::Outcome{found.values, found.budgets, found.report.residual, check.inverse()}};
    effort_.correction_seconds += solver.plan().correction_seconds();
    effort_.solver_seconds += std::max(seconds - solver.plan().correction_seconds(), 0.0);
    found.report.formulation = formulation_.name;
    found.report.method = solver.method();
    found.report.rule = rule_in_use(boundary, settings.correction);
    found.report.nodes = boundary.rows();
    found.report.refined_rows = solver.plan().refined_rows();
    return found;
  }

  const Problem& problem_;
  const GivenData& data_;
  const Request& request_;
  const Goal& goal_;
  Goal for_rows_;
  Index node_limit_;
  Regions regions_;
  Formulation formulation_;
  Complex wavenumber_;
  std::vector<std::vector<Index>> by_part_;
  WorkingGrids grids_;
  WorkingData working_data_{data_, grids_};
  std::optional<LastAttempt> last_;
  SolveReport::Effort effort_;
};

}  // namespace

Solution solve(const Boundary& boundary, const Problem& problem, const GivenData& data,
               const Request& request, const Goal& goal, Index node_limit, HeadStart* head_start) {
  if (boundary.has_corners() && goal.has_digits())
    return solve_graded(boundary, problem, data, request, goal, node_limit);
  HeadStart none;
  return Solving(boundary, problem, data, request, goal, node_limit)
      .run(head_start != nullptr ? *head_start : none);
}

}  // namespace zq
