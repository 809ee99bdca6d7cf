#include "accuracy/tightening.h"

#include <utility>

namespace zq {
namespace {

/// A tighter rule aims this far below what is allowed. Its error follows its tolerance only to
/// within a factor of about 3, and a further attempt costs more than the margin.
constexpr double kAimBelow = 4;
/// A rule whose error falls by less than this, when it was to fall by kAimBelow or more, has
/// reached its round-off or a setting of the user's.
constexpr double kLeastGain = 2;
/// A grid that is too coarse raises the rule's error to a few times its own part, and not to this.
constexpr double kNoisyRule = 10;
/// A grid's part above this share of the values is no noise, even if a finer grid did not lower it.
constexpr double kMostNoise = 1e-5;
/// One above this share is no round-off either, so the grid is refined once the rule is cleared.
constexpr double kMostRoundOff = 1e-8;
/// Where the inherent error alone misses the goal, the rest is only brought to this share of it.
constexpr double kShareOfInherent = 0.5;

/// The error that is left for the quadrature and the grid together.
double room_in(const Budget& budget, double tolerance) {
  const double inherent = budget.data + budget.shape + budget.round_off;
  const double left = budget.wanted(tolerance) - inherent;
  return left > 0 ? left : kShareOfInherent * inherent;
}

}  // namespace

Tightening::Tightening(const Goal& goal, double rule_tolerance, GridControl grids)
    : goal_(goal),
      rule_tolerance_(std::max(std::min(rule_tolerance, goal.loosest_pass), Goal::kLeastTolerance)),
      grids_(std::move(grids)),
      grids_exhausted_(!grids_.refine) {}

// Each of the two gets half the room, and what the other leaves of its half. The grid goes first,
// since a density that it does not resolve also troubles the rule. But a rule that errs far
// more leaves noise in the density, which no grid resolves.
bool Tightening::goes_on(const Budgets& budgets) {
  double grid_miss = 0;
  bool noisy = false;
  bool stalled = !grid_before_.empty();
  for (std::size_t k = 0; k < budgets.size(); ++k) {
    const Budget& budget = budgets[k];
    const double room = room_in(budget, goal_.tolerance);
    const double miss = budget.grid / (room - std::min(budget.of_quadrature(), room / 2));
    if (!(miss > 1)) continue;
    grid_miss = std::max(grid_miss, miss);
    noisy =
        noisy || budget.findings.within_noise || budget.of_quadrature() > kNoisyRule * budget.grid;
    stalled = stalled && budget.grid > grid_before_[k] / kLeastGain &&
              budget.grid <
                  (blames_rule_ ? kMostRoundOff : kMostNoise) * std::max(budget.size, budget.terms);
  }
  if (noisy && tightens_rule(budgets)) return true;
  if (grid_miss > 1 && !grids_exhausted_ && lowers_grid_part(grid_miss, stalled)) {
    before_.clear();
    grid_before_.resize(budgets.size());
    std::ranges::transform(budgets, grid_before_.begin(), &Budget::grid);
    return true;
  }
  return tightens_rule(budgets);
}

// A small part that a finer grid did not lower is the rule's noise, or else round-off.
bool Tightening::lowers_grid_part(double miss, bool stalled) {
  const bool blamed_before = std::exchange(blames_rule_, stalled);
  if (!stalled) {
    grids_exhausted_ = !grids_.refine(miss);
  } else if (blamed_before || rule_tolerance_ == Goal::kLeastTolerance) {
    grids_exhausted_ = grid_is_round_off_ = true;
  } else {
    lower_rule_by(miss);
  }
  return !grids_exhausted_;
}

// A power of 2 keeps the round-off in the estimate from steering the result.
void Tightening::lower_rule_by(double miss) {
  const double factor = std::exp2(std::ceil(std::log2(kAimBelow * miss)));
  rule_tolerance_ = std::max(rule_tolerance_ / factor, Goal::kLeastTolerance);
}

bool Tightening::tightens_rule(const Budgets& budgets) {
  double rule_miss = 0;
  bool missed = false;
  for (std::size_t k = 0; k < budgets.size(); ++k) {
    const double room = room_in(budgets[k], goal_.tolerance);
    const double grid = budgets[k].grid;
    const double allowed = grid < room ? room - grid : kShareOfInherent * grid;
    const double error = budgets[k].of_quadrature();
    if (!(error > allowed)) continue;
    missed = true;
    if (before_.empty() || error < before_[k] / kLeastGain)
      rule_miss = std::max(rule_miss, error / allowed);
  }
  rule_exhausted_ = missed && (rule_miss == 0 || rule_tolerance_ == Goal::kLeastTolerance);
  if (!missed || rule_exhausted_) return false;
  before_.resize(budgets.size());
  std::ranges::transform(budgets, before_.begin(), &Budget::of_quadrature);
  lower_rule_by(rule_miss);
  return true;
}

bool Tightening::better(const Budgets& a, const Budgets& b) const {
  const auto miss = [&](const Budgets& budgets) {
    double worst = 0;
    for (const Budget& budget : budgets) {
      if (budget.total() != 0)
        worst = std::max(worst, budget.total() / budget.wanted(goal_.tolerance));
    }
    return worst;
  };
  return miss(a) < miss(b);
}

// What no tolerance lowers is round-off, unless the user holds a setting fixed.
void Tightening::explain(Budgets& budgets) const {
  for (Budget& budget : budgets) {
    if (grids_exhausted_) budget.findings.node_limit = grids_.node_limit;
    if (grid_is_round_off_) budget.round_off += std::exchange(budget.grid, 0);
    if (!rule_exhausted_ || goal_.constrained()) continue;
    budget.round_off += std::exchange(budget.rule, 0) + std::exchange(budget.sums, 0);
  }
}

}  // namespace zq
