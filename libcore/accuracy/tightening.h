#pragma once

#include <functional>

#include "accuracy/budget.h"

// The one loop that tightens a rule or a grid until a goal is met, or until neither helps.
namespace zq {

/// Grids that can be made finer.
struct GridControl {
  /// Makes grids whose part of the error should be smaller by a factor. Returns false, and changes
  /// nothing, if they would have too many nodes.
  std::function<bool(double factor)> refine{};
  Index node_limit = 0;
};

/// Decides after each attempt what the next one changes.
class Tightening {
 public:
  Tightening(const Goal& goal, double rule_tolerance, GridControl grids);

  /// For the next attempt.
  [[nodiscard]] double rule_tolerance() const { return rule_tolerance_; }
  /// Whether another attempt is worth making, after one with these budgets.
  bool goes_on(const Budgets& budgets);
  /// Whether the first attempt came closer to the goal.
  [[nodiscard]] bool better(const Budgets& a, const Budgets& b) const;
  /// Adds to the final budgets why the loop ended.
  void explain(Budgets& budgets) const;

 private:
  bool tightens_rule(const Budgets& budgets);
  bool lowers_grid_part(double miss, bool stalled);
  void lower_rule_by(double miss);

  const Goal& goal_;
  double rule_tolerance_;
  GridControl grids_;
  bool grids_exhausted_;
  bool rule_exhausted_ = false;
  /// The error that the last tightening on these grids set out to lower, by column.
  std::vector<double> before_;
  /// The same for the grid's part, and whether the last step against it was a tighter rule.
  std::vector<double> grid_before_;
  bool blames_rule_ = false;
  bool grid_is_round_off_ = false;
};

/// Calls attempt(rule's tolerance), whose result has `budgets`, as often as that helps. Returns the
/// best result.
template <class Attempt>
auto tightened(const Goal& goal, double rule_tolerance, const Attempt& attempt,
               GridControl grids = {}) {
  Tightening loop(goal, rule_tolerance, std::move(grids));
  auto best = attempt(loop.rule_tolerance());
  for (Budgets last = best.budgets; loop.goes_on(last);) {
    auto next = attempt(loop.rule_tolerance());
    last = next.budgets;
    if (!loop.better(best.budgets, last)) best = std::move(next);
  }
  loop.explain(best.budgets);
  return best;
}

}  // namespace zq
