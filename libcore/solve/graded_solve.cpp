#include "solve/graded_solve.h"

#include <utility>
#include "accuracy/sample.h"
#include "accuracy/tightening.h"
#include "solve/boundary_data.h"
#include "solve/graded_grids.h"
#include "solve/solution_budget.h"
#include "solve/views.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The goal's tolerance over that of the sums and of GMRES. The check is this much looser again, so
/// that its difference shows their errors too.
constexpr double kSolveBelowGoal = 3e3;
constexpr double kLooserCheck = 30;
/// The search ends when so many finer grids in a row together gain less than this factor.
constexpr std::size_t kSettlingGrids = 3;
constexpr double kSettlingGain = 1.5;
/// A difference below this share of the terms that stays is from ending short of the corners, which
/// the rounding of their coordinates forces.
constexpr double kMostFromRounding = 1e-4;

/// One problem through all its grids. It refers to its arguments.
class GradedSolving {
 public:
  GradedSolving(const Boundary& boundary, const Problem& problem, const GivenData& data,
                const Request& request, const Goal& goal, Index node_limit)
      : own_(boundary),
        problem_(problem),
        data_(data),
        request_(request),
        goal_(goal),
        node_limit_(node_limit),
        regions_(boundary, problem),
        formulation_(chosen_formulation(problem, 2, preference_for(problem, boundary, true))),
        by_part_(request.by_part(boundary, regions_)),
        grids_(boundary, regions_.hardest_wavenumber(), goal.digits(), node_limit) {
    check_data(boundary, regions_, problem, data);
    if (request.unknown)
      tapers_ = row_scales(formulation_.system({boundary, regions_, problem}), boundary);
  }

  Solution run() {
    const GridControl control{[&](double miss) { return settles(miss) && grids_.refine(); },
                              node_limit_};
    Solution best = tightened(
        goal_, goal_.tolerance / kSolveBelowGoal,
        [&](double tolerance) { return checked(tolerance); }, control);
    for (Budget& budget : best.budgets) {
      budget.findings.unsettled = unsettled_;
      if (unsettled_ && budget.grid < kMostFromRounding * std::max(budget.size, budget.terms))
        budget.round_off += std::exchange(budget.grid, 0);
    }
    best.report.effort = effort_;
    return best;
  }

 private:
  bool settles(double miss) {
    misses_.push_back(miss);
    unsettled_ = misses_.size() > kSettlingGrids &&
                 miss * kSettlingGain > misses_[misses_.size() - 1 - kSettlingGrids];
    return !unsettled_;
  }

  [[nodiscard]] BoundaryData data_on(const Boundary& grids) const {
    if (data_.formula) return data_.formula(grids);
    return {on_other_grids(data_.own.values, own_, grids), data_.own.net_strength, data_.own.means};
  }

  Solution solved(const Boundary& grids, const BoundaryData& data, double tolerance) {
    const Stopwatch watch;
    const auto atlas = atlas_of(grids);
    const Index count = data.values.count;
    OperatorSettings settings{.correction = {goal_.rule, Refinement{tolerance}, goal_.observer},
                              .sum = goal_.sums(tolerance, 2),
                              .shares_rows = false};
    settings.sum.columns = columns_in_a_batch(data.values);
    LinearSolver solver({grids, regions_, problem_, !data.net_strength.empty(), data.free_jumps},
                        formulation_, settings, count, !goal_.max_iterations);
    const SolverSettings iteration{std::min(goal_.gmres_tolerance.value_or(1), tolerance),
                                   goal_.max_iterations.value_or(SolverSettings().max_iterations),
                                   false};
    Solution found{.values = {},
                   .density = {},
                   .report = {formulation_.name,
                              {},
                              rule_in_use(grids, settings.correction),
                              grids.nodes(),
                              grids.nodes()}};
    for (Index k = 0; k < ceil_div(count, settings.sum.columns); ++k) {
      const Range columns = piece_of({0, count}, settings.sum.columns, k);
      const SolvedBatch batch(solver, data.columns_in(columns), {}, iteration);
      effort_.iterations = std::max(effort_.iterations, batch.result.iterations);
      found.report.residual = std::max(found.report.residual, batch.result.relative_residual);
      if (request_.unknown)
        join_columns(found.density, count, columns.first,
                     on_other_grids(batch.density(), grids, own_));
      if (request_.size() == 0) continue;
      const Views views =
          views_of(batch, atlas, regions_, request_, by_part_, goal_, columns.first);
      join_columns(found.values, count, columns.first, views.values);
      found.budgets.resize(columns.last);
      for (const View& view : views.parts) {
        for (Index c = 0; c < columns.size(); ++c)
          found.budgets[columns.first + c].cover(view.budgets[c]);
      }
    }
    found.report.method = solver.method();
    effort_.correction_seconds += solver.plan().correction_seconds();
    effort_.solver_seconds += watch.seconds() - solver.plan().correction_seconds();
    return found;
  }

  /// A density that is a flux is unbounded at a corner, and counts times its node's taper.
  [[nodiscard]] Columns weighed(Columns density) const {
    for (Index k = 0; k < std::ssize(density.values); ++k)
      density.values[k] *= tapers_[k / density.count];
    return density;
  }

  /// Adds another solution's values, and its density, to one part of the budgets.
  void add_errors(const Solution& errors, Budget::Part part, Solution& found) const {
    const auto add = [&](const Columns& each, Budgets& budgets) {
      const std::vector<double> sizes = each.largest_sizes();
      for (std::size_t c = 0; c < budgets.size(); ++c) budgets[c].*part += sizes[c];
    };
    if (request_.size() > 0) add(errors.values, found.budgets);
    if (request_.unknown) add(weighed(errors.density), found.density_budgets);
  }

  // The data's errors are solved for like any data, unless they are round-off.
  void add_lost_data(const Boundary& grids, double tolerance, Solution& found) {
    if (data_.formula) return;
    if (!lost_) {
      const Columns errors = LostData::of(own_, data_.own.values, goal_.tolerance).errors;
      if (largest_size(errors.values) <=
          tolerance * std::ranges::min(data_.own.values.largest_sizes()))
        return;
      lost_ = solved(grids, {on_other_grids(errors, own_, grids)}, tolerance);
    }
    add_errors(*lost_, &Budget::data, found);
  }

  Solution checked(double tolerance) {
    const Boundary working = grids_.working();
    const Boundary coarser = grids_.coarser();
    Solution found = solved(working, data_on(working), tolerance);
    Solution change = solved(coarser, data_on(coarser), kLooserCheck * tolerance);
    change.values.add(-1, found.values);
    change.density.add(-1, found.density);
    if (request_.unknown) {
      for (const double size : weighed(found.density).largest_sizes())
        found.density_budgets.push_back({.size = size, .terms = size});
    }
    add_errors(change, &Budget::grid, found);
    add_lost_data(coarser, kLooserCheck * tolerance, found);
    if (request_.size() == 0) found.budgets = found.density_budgets;
    return found;
  }

  const Boundary& own_;
  const Problem& problem_;
  const GivenData& data_;
  const Request& request_;
  const Goal& goal_;
  Index node_limit_;
  Regions regions_;
  Formulation formulation_;
  std::vector<std::vector<Index>> by_part_;
  GradedGrids grids_;
  /// For each row of the unknown on the own grids, if that is requested.
  std::vector<double> tapers_;
  /// The solution for the errors of data at the nodes.
  std::optional<Solution> lost_;
  /// By how much each grid so far missed the goal.
  std::vector<double> misses_;
  bool unsettled_ = false;
  SolveReport::Effort effort_;
};

}  // namespace

Solution solve_graded(const Boundary& boundary, const Problem& problem, const GivenData& data,
                      const Request& request, const Goal& goal, Index node_limit) {
  return GradedSolving(boundary, problem, data, request, goal, node_limit).run();
}

}  // namespace zq
