#include "solve/solve.h"

#include <utility>

#include "accuracy/sample.h"
#include "accuracy/tightening.h"
#include "solve/boundary_data.h"
#include "solve/comparison.h"
#include "solve/over_plane.h"
#include "solve/slow_edges.h"

namespace zq {
namespace {

/// Nodes stop short of a corner, since their coordinates are rounded. At a sharp one that leaves up
/// to this share of the terms.
constexpr double kMostFromCorners = 1e-4;
/// A bound on the shape's part that takes more than this share of the error is worth a solve.
constexpr double kShapeShare = 0.25;

/// For each body, the distance to the nearest place where a result is wanted.
std::vector<double> distances_for(const Request& request, const Atlas& own) {
  if (!request.unknown && !request.distant())
    return Exposure(own, {.points = {request.targets, {}}}, 0).distances();
  std::vector<double> same(own.charts.size(),
                           request.unknown ? 0 : std::numeric_limits<double>::infinity());
  return same;
}

/// Whether a trial's rule may move a resonance by more than its distance. No working grid is then
/// worth a solve, until the rule is tighter.
bool blind(const Trial& twin) {
  return twin.conditioning.resonant() && twin.conditioning.gain * twin.rule_tolerance > 1;
}

Solution without_digits(Solution found) {
  if (found.budgets.empty()) found.budgets = found.density_budgets;
  for (Budgets* budgets : {&found.budgets, &found.density_budgets}) {
    for (Budget& budget : *budgets) budget.conditioning += std::max(budget.size, budget.terms);
  }
  return found;
}

/// One problem through all its attempts, each a trial and its twin. It refers to its arguments.
class Solving {
 public:
  Solving(const Boundary& boundary, const Problem& problem, const GivenData& data,
          const Request& request, const Goal& goal, Index node_limit, HeadStart* head_start)
      : problem_(problem),
        data_(data),
        request_(request),
        goal_(goal),
        node_limit_(node_limit),
        head_start_(head_start),
        wavenumber_(problem.parameters.wavenumber.value_or(0)),
        regions_(boundary, problem),
        grids_(boundary, node_limit, goal.tolerance),
        trials_(problem, regions_, data, request, goal, grids_) {
    check_data(boundary, regions_, problem, data);
    if (SlowEdges::occur(boundary, regions_)) slow_edges_.emplace();
  }

  Solution run() {
    Solution found = goal_.has_digits()
                         ? to_digits()
                         : static_cast<Solution>(trials_.run({grids_.layout(), goal_.tolerance}));
    found.report.effort = trials_.effort();
    return found;
  }

 private:
  Solution to_digits() {
    const Goal for_rows = goal_for_rows(goal_, grids_.own().boundary.dimension());
    const Complex hardest = regions_.hardest_wavenumber();
    if (head_start_ != nullptr) last_ = head_start_->take(hardest, grids_);
    if (!last_)
      grids_.start(
          data_, distances_for(request_, grids_.own()),
          {.wavenumber = hardest,
           .aim = std::min(goal_.tolerance, goal_.loosest_pass),
           .steep = trials_.formulation().steep,
           .along_plane = Fresnel(problem_, grids_.own().boundary.dimension()).wavenumbers()});
    GridControl control;
    if (node_limit_ > 0) {
      control = {[&](double factor, GridControl::Axes axes) {
                   return !(slow_edges_ && slow_edges_->hopeless()) &&
                          grids_.refine(last_.value().boundary, last_.value().spectra, factor,
                                        axes);
                 },
                 node_limit_};
      if (grids_.own().boundary.has_patches()) control.most_round_off = kMostFromCorners;
    }
    Solution best = tightened(
        for_rows, last_ ? last_->rule_tolerance : goal_.tolerance / kRuleMargin,
        [&](double tolerance) { return attempt(tolerance); }, control);
    for (Budgets* budgets : {&best.budgets, &best.density_budgets})
      blame_conditioning(*budgets, last_.value().gains);
    if (slow_edges_) slow_edges_->explain(best.budgets);
    return best;
  }

  Trial tried(Trials::Setup setup) {
    if (head_start_ == nullptr) return trials_.run(setup);
    if (attempts_ == 0)
      setup.guess = head_start_->guess(wavenumber_, setup.layout, data_.own.values.count);
    Trial trial = trials_.run(setup);
    head_start_->remember(wavenumber_, trial);
    return trial;
  }

  // The last trial is a twin for nothing, if its grids are the twin's and its rule is looser.
  Trial twin_for(double tolerance) {
    const Trial* const earlier = last_ ? &*last_ : nullptr;
    if (last_ && attempts_ > 0 && last_->layout == grids_.twin() &&
        last_->rule_tolerance >= kLooserTwin * tolerance && !blind(*last_))
      return std::move(*last_);
    return tried({.layout = grids_.twin(),
                  .rule_tolerance = kLooserTwin * tolerance,
                  .twin = true,
                  .earlier = earlier,
                  .probed = attempts_ > 0 ? earlier : nullptr});
  }

  // The bound on the shape's part ignores that the result may cancel for any shape. Where it
  // matters, the twin is solved once more, on a shape that is off by its likely error.
  void measure_shape(const Trial& twin, Trial& trial) {
    const auto matters = [&] {
      for (std::size_t c = 0; c < of_shape_.size(); ++c)
        trial.budgets[c].shape = std::min(trial.budgets[c].shape, of_shape_[c]);
      return std::ranges::any_of(trial.budgets, [&](const Budget& budget) {
        return budget.shape > kShapeShare * budget.wanted(goal_.tolerance);
      });
    };
    if (grids_.own().boundary.has_patches() || !grids_.distant() || !matters()) return;
    const WorkingGrids others = grids_.with_likely_shapes();
    const GivenData data{data_.formula ? data_.formula(others.own().boundary) : data_.own,
                         data_.formula};
    Trials again(problem_, regions_, data, request_, goal_, others);
    const Trials::Setup setup{.layout = twin.layout,
                              .rule_tolerance = twin.rule_tolerance,
                              .twin = true,
                              .earlier = &twin,
                              .guess = twin.unknowns,
                              .probed = &twin,
                              .same_rule = true};
    of_shape_ = differences(again.run(setup).values, twin.values);
    matters();
  }

  Solution attempt(double tolerance) {
    Trial twin = twin_for(tolerance);
    if (blind(twin) && tolerance > Goal::kLeastTolerance) {
      ++attempts_;
      return without_digits(last_.emplace(std::move(twin)));
    }
    last_ = tried({.layout = grids_.layout(),
                   .rule_tolerance = tolerance,
                   .earlier = &twin,
                   .probed = &twin,
                   .unseen = grids_.unseen(twin.boundary)});
    ++attempts_;
    measure_shape(twin, *last_);
    Solution found = compared(*last_, twin, trials_, grids_, goal_.tolerance);
    if (slow_edges_) slow_edges_->allow_for_rate(last_->layout, found.budgets);
    leave_head_start(found.budgets);
    return found;
  }

  // The first grids that meet the goal serve the next problem. Those of a confirmation or of a miss
  // would only grow from problem to problem.
  void leave_head_start(const Budgets& budgets) {
    if (head_start_ != nullptr &&
        budgets[worst_of(budgets, goal_.tolerance)].relative(goal_.tolerance) <= goal_.tolerance)
      std::exchange(head_start_, nullptr)->leave(grids_, last_.value());
  }

  const Problem& problem_;
  const GivenData& data_;
  const Request& request_;
  const Goal& goal_;
  Index node_limit_;
  HeadStart* head_start_;
  Complex wavenumber_;
  Regions regions_;
  WorkingGrids grids_;
  Trials trials_;
  int attempts_ = 0;
  std::optional<SlowEdges> slow_edges_;
  /// By column, once it is measured.
  std::vector<double> of_shape_;
  /// Before the first attempt, that of a like problem.
  std::optional<Trial> last_;
};

}  // namespace

Solution solve(const Boundary& boundary, const Problem& problem, const GivenData& data,
               const Request& request, const Goal& goal, Index node_limit, HeadStart* head_start) {
  if (!problem.substrate)
    return Solving(boundary, problem, data, request, goal, node_limit, head_start).run();
  const OverPlane over(boundary, problem, data, request, goal);
  return over.on_bodies(
      Solving(over.boundary, problem, over.data, over.request, goal, node_limit, head_start).run());
}

}  // namespace zq
