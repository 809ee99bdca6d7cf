#pragma once

#include <functional>

#include "accuracy/budget.h"

// The one loop that tightens a rule or a grid until a goal is met, or until neither helps.
namespace zq {

/// Grids that can be made finer.
struct GridControl {
  /// Those to refine: the ones that spectra blame, the same but never an edge between corners, or
  /// all.
  enum class Axes { blamed, smooth, all };
  /// Makes grids whose part of the error should be smaller by a factor. Returns false, and changes
  /// nothing, if they would have too many nodes.
  std::function<bool(double factor, Axes)> refine{};
  Index node_limit = 0;
  /// An error that no step lowers is round-off if it is below this share of the terms.
  double most_round_off = 1e-8;
};

/// Decides after each attempt what the next one changes.
class Tightening {
 public:
  Tightening(const Goal& goal, double rule_tolerance, GridControl grids);

  /// For the next attempt.
  [[nodiscard]] double rule_tolerance() const { return rule_tolerance_; }
  /// Whether another attempt is worth making, after one with these budgets.
  bool goes_on(const Budgets& budgets);
  /// Whether an attempt stays the best, after a later one.
  [[nodiscard]] bool keeps(const Budgets& best, const Budgets& later) const;
  /// Adds to the final budgets why the loop ended.
  void explain(Budgets& budgets) const;

 private:
  enum class State {
    /// Each step has halved the error, and changes only what the budget blames.
    converging,
    /// The goal seems to be met, and one more attempt is to show that this is no chance.
    confirming,
    /// The last step, or the last two, did not halve the error. The next one changes everything.
    stalled,
    stalled_twice,
    /// Nothing lowers the error any more.
    exhausted,
  };
  enum class Grids { none, open, at_limit };

  /// By how much each part is over its share, in the worst column.
  struct Misses {
    double rule = 0;
    double grid = 0;
  };
  [[nodiscard]] Misses misses_of(const Budgets& budgets) const;
  [[nodiscard]] bool may_be_round_off(const Budget& budget) const;
  [[nodiscard]] State state_after(const Budgets& budgets) const;
  bool confirms(const Budgets& budgets);
  bool refines(double miss, GridControl::Axes axes);
  bool tightens(double miss);

  const Goal& goal_;
  double rule_tolerance_;
  GridControl control_;
  Grids grids_;
  State state_ = State::converging;
  /// By column, the error that the steps since the last gain set out to lower.
  std::vector<double> before_;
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
    if (!loop.keeps(best.budgets, last)) best = std::move(next);
  }
  loop.explain(best.budgets);
  return best;
}

}  // namespace zq
