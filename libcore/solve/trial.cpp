#include "solve/trial.h"

#include <utility>

#include "correction/offer.h"
#include "correction/refined/refined_rule.h"
#include "solve/solution_budget.h"
#include "support/fields.h"
#include "support/messages.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The rule's tolerance over GMRES's first, whose 2-norm is some times below the largest residual.
constexpr double kSolverMargin = 1.5;
/// The shares of the tolerance that evaluating the solution may take, and the bound on the
/// residual's effect. A twin's residual may take all of it, since the bound is far from sharp.
constexpr double kEvaluationShare = 0.25;
constexpr double kSolverShare = 0.25;
/// Further iterations aim this far below that bound, and no lower than the second.
constexpr double kSolverAim = 2;
constexpr double kLeastResidual = 1e-15;
/// A fixed rule's density that is so many times its data points to a resonance.
constexpr double kResonantDensity = 1e4;

void warn_of_resonance(const SolvedBatch& batch) {
  const double gain =
      largest_size(batch.result.solution.values) / largest_size(batch.right_sides.values);
  if (!batch.solver.system().may_resonate || !(gain > kResonantDensity)) return;
  warn(
      "the density is {:.1e} times the data: the wavenumber is near a resonance of the interior, "
      "and as many digits are lost",
      gain);
}

/// Spectra on other grids of the same bodies.
std::vector<Spectrum> spectra_on(const Boundary& boundary, const Trial& earlier) {
  std::vector<Spectrum> all = earlier.spectra;
  for (std::size_t b = 0; b < all.size(); ++b) {
    for (int axis = 0; axis < 2; ++axis) {
      const double ratio = static_cast<double>(earlier.boundary.bodies()[b].grid().count(axis)) /
                           static_cast<double>(boundary.bodies()[b].grid().count(axis));
      for (Band& band : all[b].axes[axis]) band.frequency = std::min(band.frequency * ratio, kPi);
    }
  }
  return all;
}

std::vector<Columns> transferred(std::vector<Columns> blocks, const Boundary& from,
                                 const Boundary& to) {
  for (Columns& block : blocks) block = transferred(block, from, to);
  return blocks;
}

/// Some columns of the guess, or nothing.
Columns start_for(const Space& space, const Boundary& boundary, const Trials::Setup& setup,
                  Range columns, Index count) {
  const bool own = !setup.guess.empty();
  if (!own && (setup.earlier == nullptr || setup.earlier->unknowns[0].count != count)) return {};
  std::vector<Columns> blocks;
  for (const Columns& block : own ? setup.guess : setup.earlier->unknowns)
    blocks.push_back(block.columns_in(columns));
  return space.joined(own ? blocks
                          : transferred(std::move(blocks), setup.earlier->boundary, boundary));
}

}  // namespace

Goal goal_for_rows(Goal goal, int dimension) {
  if (dimension == 3 && !goal.sum_tolerance) goal.loosest_pass = 1;
  return goal;
}

Trials::Trials(const Problem& problem, const Regions& regions, const GivenData& data,
               const Request& request, const Goal& goal, const WorkingGrids& grids)
    : problem_(problem),
      regions_(regions),
      data_(data),
      request_(request),
      goal_(goal),
      grids_(grids),
      formulation_(
          chosen_formulation(problem, grids.own().boundary.dimension(),
                             preference_for(problem, grids.own().boundary, goal.has_digits()))),
      by_part_(request.by_part(grids.own().boundary, regions)) {}

int Trials::max_iterations() const {
  return goal_.max_iterations.value_or(SolverSettings().max_iterations);
}

Columns Trials::weighed(Columns own_density) const {
  const Boundary& own = grids_.own().boundary;
  if (!RuleOffer(own).graded) return own_density;
  std::vector<double> tapers = row_scales(formulation_.system({own, regions_, problem_}), own);
  for (double& taper : tapers) taper *= formulation_.steep && own.dimension() == 3 ? taper : 1;
  tapers.resize(own_density.rows());
  return {own_density.count, weighted(std::move(own_density.values), tapers)};
}

// The rows serve the usual densities, and those of the earlier trial or else the data.
OperatorSettings Trials::settings_for(const Setup& setup, const Atlas& atlas,
                                      const BoundaryData& data) const {
  const Boundary& boundary = atlas.boundary;
  const double tolerance = setup.rule_tolerance;
  Goal goal = goal_for_rows(goal_, boundary.dimension());
  if (setup.twin) {
    goal.loosest_pass *= kLooserTwin;
    if (goal.sum_tolerance) *goal.sum_tolerance *= kLooserTwin;
  }
  OperatorSettings settings{
      {.choice = goal_.rule, .observer = setup.twin ? ignore_diagnostic : goal_.observer},
      goal.sums(tolerance, boundary.dimension())};
  settings.sum.columns = columns_in_a_batch(data.values);
  if (setup.same_rule) settings.correction = setup.earlier->rule;
  if (setup.same_rule || !goal_.has_digits()) return settings;
  auto spectra = std::make_shared<std::vector<Spectrum>>(
      setup.earlier != nullptr ? spectra_on(boundary, *setup.earlier)
                               : spectra_of(boundary, data, tolerance));
  for (std::size_t b = 0; b < spectra->size(); ++b) {
    (*spectra)[b].include(
        expected_densities(atlas.charts[b], regions_.hardest_wavenumber(), tolerance));
    (*spectra)[b] = grids_.as_felt(std::move((*spectra)[b]), boundary, b);
  }
  settings.correction.choice = refined_choice(goal_.rule, boundary.dimension(),
                                              std::min(goal_.tolerance, kLooserTwin * tolerance));
  settings.correction.refinement = {tolerance, std::move(spectra)};
  return settings;
}

// An ordinary gain holds for all grids and rules. A large one is followed from the twin to the
// working grid, and sought anew on the next twin, where another mode may have come nearer.
Conditioning Trials::probe(LinearSolver& solver, const BoundaryData& data, const Setup& setup) {
  if (!goal_.has_digits() || !(solver.system().may_resonate || request_.unknown)) return {};
  const Trial* const known = setup.probed;
  if (known != nullptr && !(known->conditioning.resonant() && solver.system().may_resonate))
    return known->conditioning;
  if (known == nullptr || setup.twin)
    return conditioning_of(solver, data, std::abs(regions_.hardest_wavenumber().real()),
                           max_iterations());
  Conditioning like = known->conditioning;
  like.mode = transferred(std::move(like.mode), known->boundary, solver.plan().boundary());
  return conditioning_after(solver, std::move(like), max_iterations());
}

void Trials::keep_results(const SolvedBatch& batch, const Columns& values, Range columns,
                          Index count, Trial& trial) const {
  if (request_.size() > 0) join_columns(trial.values, count, columns.first, values);
  if (request_.moments.count > 0 && request_.quantity != Request::Quantity::moments)
    join_columns(
        trial.moments, count, columns.first,
        MomentRule(trial.boundary, request_.moments).sums(batch.potential_of(batch.vector, 0)));
  const std::vector<Columns> blocks = batch.solver.system().space.blocks_of(batch.vector);
  trial.unknowns.resize(blocks.size());
  for (std::size_t k = 0; k < blocks.size(); ++k)
    join_columns(trial.unknowns[k], count, columns.first, blocks[k]);
}

// The solver goes on until the bound on its residual's effect is small enough, or stops falling.
// The twin's residual shows in their difference, so it needs no bound unless a resonance can hide
// in it.
void Trials::solve_batch(LinearSolver& solver, const BoundaryData& data, Range columns,
                         const Setup& setup, Trial& trial) {
  const Space& space = solver.system().space;
  const Index count = data.values.count;
  const bool bounded = !setup.twin || trial.conditioning.resonant();
  const double share = setup.twin ? 1 : kSolverShare;
  const auto iteration = [&](double wanted) {
    const double own = goal_.has_digits() ? std::clamp(wanted, kLeastResidual,
                                                       setup.rule_tolerance / kSolverMargin)
                                          : 1;
    return SolverSettings{std::min(own, goal_.gmres_tolerance.value_or(1)), max_iterations(),
                          !goal_.has_digits()};
  };
  SolvedBatch batch(
      solver, data.columns_in(columns),
      solver.iterates() ? start_for(space, trial.boundary, setup, columns, count) : Columns(),
      iteration(bounded ? share * trial.solver_tolerance : 1));
  // A guess that is kept as it is would show no difference from the trial that it came from.
  if ((!setup.twin || setup.same_rule) && goal_.has_digits() && batch.result.iterations == 0)
    batch.improve(iteration(batch.result.relative_residual / kSolverAim));
  Goal for_values = goal_;
  // Evaluating follows a tighter rule, since it cannot see how far an incident field cancels it.
  if (goal_.has_digits())
    for_values.tolerance =
        kEvaluationShare * std::min(goal_.tolerance, kRuleMargin * setup.rule_tolerance);
  Views views;
  std::optional<SolutionBudget> budget;
  for (double before = 1;; batch.improve(iteration(share * trial.solver_tolerance))) {
    const Stopwatch watch;
    views = views_of(batch, atlas_of(trial.boundary), regions_, request_, by_part_, for_values,
                     columns.first);
    evaluation_seconds_ += watch.seconds();
    if (!goal_.has_digits()) break;
    const double residual = batch.result.relative_residual;
    budget.emplace(batch, views, grids_, trial.conditioning.gain);
    const double miss = budget->solver_miss(goal_.tolerance);
    if (residual > kLeastResidual && miss > 0)
      trial.solver_tolerance = residual / (kSolverAim * miss);
    if (!bounded || !(miss > share)) break;
    if (residual > kLeastResidual && residual < std::exchange(before, residual) / kSolverAim)
      continue;
    budget->settle_residual();
    break;
  }
  effort_.iterations = std::max(effort_.iterations, batch.result.iterations);
  trial.report.residual = std::max(trial.report.residual, batch.result.relative_residual);
  keep_results(batch, views.values, columns, count, trial);
  if (!budget) return warn_of_resonance(batch);
  if (!setup.twin) {
    if (!data_.formula)
      budget->add_data(data_.own.values.columns_in(columns), goal_, request_.unknown);
    budget->add_unseen(setup.unseen);
  }
  append(trial.budgets, budget->of_values());
  if (request_.unknown) append(trial.density_budgets, budget->of_density());
  append(trial.gains, budget->gains());
  trial.spectra.resize(views.spectra.size());
  for (std::size_t b = 0; b < views.spectra.size(); ++b) trial.spectra[b].cover(views.spectra[b]);
}

// A fixed rule with one column keeps to GMRES, whose counts are part of what it is studied for. So
// does a user who limits them.
Trial Trials::run(const Setup& setup) {
  const Stopwatch watch;
  evaluation_seconds_ = 0;
  Trial trial{{}, setup.layout, grids_.boundary_of(setup.layout), setup.rule_tolerance};
  const Boundary& boundary = trial.boundary;
  const std::shared_ptr<const Atlas> atlas = atlas_of(boundary);
  const BoundaryData data = grids_.data_on(boundary, data_);
  const OperatorSettings settings = settings_for(setup, *atlas, data);
  trial.rule = settings.correction;
  const Index count = data.values.count;
  LinearSolver solver(
      {boundary, regions_, problem_, grids_.own().boundary, !data.net_strength.empty(),
       data.free_jumps, request_.unknown && goal_.has_digits()},
      formulation_, settings, count,
      goal_.max_iterations || (!goal_.has_digits() && count == 1) ? Start::iterate_only
      : setup.earlier != nullptr                                  ? Start::from_guess
                                                                  : Start::from_zero);
  trial.conditioning = probe(solver, data, setup);
  if (setup.earlier != nullptr) trial.solver_tolerance = setup.earlier->solver_tolerance;
  for (Index k = 0; k < ceil_div(count, settings.sum.columns); ++k)
    solve_batch(solver, data, piece_of({0, count}, settings.sum.columns, k), setup, trial);
  if (request_.derived) {
    trial.values = request_.derived(trial.values, trial.budgets);
    trial.gains.assign(trial.budgets.size(), std::ranges::max(trial.gains));
  }
  if (request_.unknown) trial.density = grids_.to_own(trial.unknowns.front(), boundary);

  trial.report.formulation = formulation_.name;
  // A trial that starts from its twin's factors needs none of its own.
  trial.report.method = std::max(
      solver.method(), setup.probed != nullptr ? setup.probed->report.method : SolverMethod::gmres);
  trial.report.rule = rule_in_use(boundary, settings.correction);
  trial.report.nodes = boundary.rows();
  trial.report.refined_rows = solver.plan().refined_rows();
  for (Budgets* budgets : {&trial.budgets, &trial.density_budgets}) {
    for (Budget& budget : *budgets) budget.refined_rows = trial.report.refined_rows;
  }
  const double corrections = setup.twin ? 0 : solver.plan().correction_seconds();
  effort_.correction_seconds += corrections;
  (setup.twin ? effort_.check_seconds : effort_.solver_seconds) +=
      std::max(watch.seconds() - corrections - evaluation_seconds_, 0.0);
  return trial;
}

}  // namespace zq
