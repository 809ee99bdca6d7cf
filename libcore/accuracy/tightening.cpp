#include "accuracy/tightening.h"

#include <utility>

namespace zq {
namespace {

/// A tighter rule aims this far below what is allowed. Its error follows its tolerance only to
/// within a factor of about 3, and a further attempt costs more than the margin.
constexpr double kAimBelow = 4;
/// A step that lowers the error by less than this has met round-off, or a setting of the user's.
constexpr double kLeastGain = 2;
/// An error as large as the values does not tell how much more is needed. It then counts as this
/// miss.
constexpr double kBlindMiss = 64;
/// A resonance whose round-off is this share of the values leaves no digit that could be asked for.
constexpr double kNoDigits = 1e-2;
/// Where the inherent error alone misses the goal, the rest is only brought to this share of it.
constexpr double kShareOfInherent = 0.5;

/// The error that is left for the quadrature and the grid together.
double room_in(const Budget& budget, double tolerance) {
  const double inherent = budget.data + budget.shape + budget.round_off;
  const double left = budget.wanted(tolerance) - inherent;
  return left > 0 ? left : kShareOfInherent * inherent;
}

double lowerable(const Budget& budget) { return budget.of_quadrature() + budget.grid; }

}  // namespace

Tightening::Tightening(const Goal& goal, double rule_tolerance, GridControl grids)
    : goal_(goal),
      rule_tolerance_(std::max(std::min(rule_tolerance, goal.loosest_pass), Goal::kLeastTolerance)),
      control_(std::move(grids)),
      grids_(control_.refine ? Grids::open : Grids::none) {}

// Each of the two gets half the room, and what the other leaves of its half.
Tightening::Misses Tightening::misses_of(const Budgets& budgets) const {
  Misses misses;
  for (const Budget& budget : budgets) {
    const double room = room_in(budget, goal_.tolerance);
    const double rule = budget.of_quadrature();
    if (!(lowerable(budget) > room)) continue;
    const auto miss = [&](double error, double allowed) {
      return error < budget.size ? error / allowed : std::min(error / allowed, kBlindMiss);
    };
    misses.grid = std::max(misses.grid, miss(budget.grid, room - std::min(rule, room / 2)));
    const double allowed = grids_ == Grids::open ? room - std::min(budget.grid, room / 2)
                           : budget.grid < room  ? room - budget.grid
                                                 : kShareOfInherent * budget.grid;
    misses.rule = std::max(misses.rule, miss(rule, allowed));
  }
  return misses;
}

bool Tightening::may_be_round_off(const Budget& budget) const {
  return lowerable(budget) < control_.most_round_off * std::max(budget.size, budget.terms);
}

// The column with the most hope decides. Even a small error gets one step that changes everything,
// since spectra may have blamed the wrong axis.
Tightening::State Tightening::state_after(const Budgets& budgets) const {
  State next = State::exhausted;
  for (std::size_t k = 0; k < budgets.size(); ++k) {
    const Budget& budget = budgets[k];
    if (!(lowerable(budget) > room_in(budget, goal_.tolerance))) continue;
    const bool at_floor = rule_tolerance_ == Goal::kLeastTolerance;
    // Such an error falls in steps, so one that gains nothing does not show round-off.
    const bool rule_alone = grids_ == Grids::none && budget.grid == 0 && !may_be_round_off(budget);
    if (budget.conditioning >= budget.size && budget.size > 0) {
      if (budget.round_off <= kNoDigits * budget.size && !at_floor) return State::converging;
    } else if (before_.empty() || lowerable(budget) < before_[k] / kLeastGain) {
      return State::converging;
    } else if (grids_ == Grids::open || rule_alone) {
      if (budget.evidence == Budget::Evidence::unresolved || state_ == State::converging)
        next = State::stalled;
      if ((state_ == State::stalled || state_ == State::confirming) && !may_be_round_off(budget))
        next = std::min(next, State::stalled_twice);
    }
  }
  return next;
}

bool Tightening::refines(double miss, GridControl::Axes axes) {
  if (grids_ == Grids::open && !control_.refine(std::max(miss, 1.0), axes))
    grids_ = Grids::at_limit;
  return grids_ == Grids::open;
}

// A power of 2 keeps the round-off in the estimate from steering the result.
bool Tightening::tightens(double miss) {
  const double factor = std::exp2(std::floor(std::log2(kAimBelow * std::max(miss, 1.0))) + 1);
  return std::exchange(rule_tolerance_, std::max(rule_tolerance_ / factor, Goal::kLeastTolerance)) >
         Goal::kLeastTolerance;
}

// An error that has stalled is noise, which is now and then small by chance.
bool Tightening::confirms(const Budgets& budgets) {
  const State before = std::exchange(state_, State::confirming);
  const bool doubtful =
      std::ranges::count(budgets, Budget::Evidence::doubtful, &Budget::evidence) > 0;
  if (before == State::confirming || (before == State::converging && !doubtful) ||
      !refines(1, GridControl::Axes::all))
    return false;
  tightens(1);
  return true;
}

bool Tightening::goes_on(const Budgets& budgets) {
  const Misses misses = misses_of(budgets);
  if (misses.rule <= 1 && misses.grid <= 1) return confirms(budgets);
  state_ = state_after(budgets);
  if (state_ == State::exhausted) return false;
  const bool everything = state_ != State::converging;
  before_.resize(budgets.size());
  if (!everything) std::ranges::transform(budgets, before_.begin(), lowerable);
  const bool refined =
      (everything || misses.grid > 1) &&
      refines(misses.grid, everything ? GridControl::Axes::all : GridControl::Axes::blamed);
  // Grids that have just met their limit leave the rule another share.
  const double rule = misses_of(budgets).rule;
  if (!everything && rule <= 1) return refined;
  // An error that the grid shares is mostly the grid's, so the rule then takes its least step.
  if (tightens(refined ? 1 : rule) || refined) return true;
  state_ = State::exhausted;
  return false;
}

// What a confirmation finds replaces what it doubted.
bool Tightening::keeps(const Budgets& best, const Budgets& later) const {
  const auto miss = [&](const Budgets& budgets) {
    double worst = 0;
    for (const Budget& budget : budgets) {
      if (budget.total() != 0)
        worst = std::max(worst, budget.total() / budget.wanted(goal_.tolerance));
    }
    return worst;
  };
  return state_ != State::confirming && miss(best) < miss(later);
}

// What no step lowers is round-off, unless the user holds a setting fixed.
void Tightening::explain(Budgets& budgets) const {
  for (Budget& budget : budgets) {
    if (grids_ == Grids::at_limit) budget.findings.node_limit = control_.node_limit;
    if (state_ != State::exhausted || goal_.constrained()) continue;
    if (grids_ == Grids::open && !may_be_round_off(budget)) {
      budget.findings.unsettled = true;
      budget.grid += std::exchange(budget.rule, 0);
    } else {
      if (grids_ == Grids::open) budget.round_off += std::exchange(budget.grid, 0);
      budget.round_off += std::exchange(budget.rule, 0) + std::exchange(budget.sums, 0);
    }
  }
}

}  // namespace zq
