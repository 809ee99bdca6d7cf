#include "digits.h"

#include "accuracy/evaluate.h"
#include "chosen.h"
#include "common/command.h"
#include "correction/offer.h"
#include "flag_groups.h"
#include "geometry/bodies/resolution.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Values this far below their terms have cancelled.
constexpr double kCancelled = 1e-2;
/// Advised digits leave this factor for an estimate that comes out higher in the next run.
constexpr double kAdviceMargin = 2;
/// On a curve, more digits cost little, and the default rule is this much tighter than --tolerance.
constexpr double kSpareOnCurves = 100;

int digits_in(double error) { return error < 1 ? static_cast<int>(-std::log10(error)) : 0; }

std::string grid_advice(const Budget& budget, const Goal& goal) {
  if (budget.findings.unsettled && budget.findings.unseen_body) {
    return "the grid does not resolve a small body beside a large one, whose nodes lie farther "
           "apart than that body is wide";
  }
  if (budget.findings.unsettled) {
    return "finer grids do not settle the solution, as at a resonance, for a gradient at a corner, "
           "or for a negative contrast beside corners or edges";
  }
  if (budget.findings.node_limit == 0)
    return "the grid does not resolve the solution. Give it more nodes";
  return fmt::format(
      "the grid does not resolve the solution, and finer ones stop at {0} nodes. {1} more nodes "
      "than {0}",
      budget.findings.node_limit,
      goal.kind == Goal::Kind::aimed ? "Pass --digits, which allows more, or give it" : "Give it");
}

std::string advice(const Budget& budget, const Goal& goal) {
  const int digits = digits_in(kAdviceMargin * budget.relative(goal.tolerance));
  const auto or_fewer = [&](const std::string& remedy) {
    if (digits < limits::kLeastDigits) return remedy.empty() ? "" : ". " + remedy;
    return fmt::format(". {}sk for {} digits", remedy.empty() ? "A" : remedy + ", or a", digits);
  };
  const Budget::Part part = budget.largest_part();
  if (part == &Budget::data)
    return "the data are rough on this grid. Give them on more nodes, and with all their digits";
  if (part == &Budget::shape) {
    return "the grid does not resolve the shape, or a mesh or a table gave it no better. Give it "
           "more nodes, and points with all their "
           "digits";
  }
  if (part == &Budget::grid) return grid_advice(budget, goal);
  if (part == &Budget::conditioning && budget.findings.may_resonate) {
    return "the problem is ill-conditioned, as near a resonance or at a low frequency" +
           or_fewer("Change " + spelling_of(Setting::wavenumber));
  }
  if (part == &Budget::conditioning && !goal.constrained())
    return "the equation is ill-conditioned, as for a slender body, a narrow gap or an extreme "
           "contrast" +
           or_fewer("");
  if (part == &Budget::rule && budget.findings.given_rows)
    return "the given correction falls short. Leave out --correction, or make it with more "
           "--digits";
  if (part != &Budget::round_off && goal.constrained())
    return "a fixed order or tolerance limits the sums" +
           or_fewer("Leave out --order and --tolerance");
  if (part == &Budget::round_off && budget.findings.coordinates > budget.round_off / 2)
    return "the coordinates are rounded" + or_fewer("Move the shape near the origin");
  if (budget.size < kCancelled * budget.terms)
    return "the values are far smaller than their terms, which cancel" + or_fewer("");
  return "round-off limits the sums" + or_fewer("");
}

std::string column_named(std::size_t column, const Budgets& budgets, const std::string& noun) {
  return budgets.size() > 1 ? fmt::format(" in {} {}", noun, column + 1) : "";
}

void warn_of_zeros(const Budgets& budgets, double tolerance, const std::string& noun) {
  const auto zero = [&](const Budget& budget) { return budget.is_zero(tolerance); };
  const auto first = std::ranges::find_if(budgets, zero);
  if (first == budgets.end()) return;
  const auto others = std::count_if(first + 1, budgets.end(), zero);
  double bound = 0;
  for (const Budget& budget : budgets)
    bound = std::max(bound, zero(budget) ? budget.size + budget.total() : 0);
  // Two digits may round down by a twentieth.
  warn("the result{}{} is zero to within {:.1e}, and has no digits of its own",
       column_named(first - budgets.begin(), budgets, noun),
       others > 0 ? fmt::format(" and {} more", others) : "", 1.05 * bound);
}

}  // namespace

void check_goal_flags(const Settings& flags) {
  std::ignore = choices_of(flags);
  std::ignore = rule_choice(flags, Scheme::automatic);
}

Goal goal_of(const Settings& flags, const Boundary& boundary, bool by_default) {
  const Choices choices = choices_of(flags);
  const RuleOffer offer(boundary);
  if (flags.has("--adaptive") && choices.digits) warn("--adaptive has no effect with --digits");
  if (flags.has("--adaptive") && !choices.digits && (boundary.dimension() == 2 || !offer.fixed))
    warn("--adaptive has no effect on curves and spheres, or beside edges");
  if (choices.digits && offer.graded)
    flags.ignore({"--order", "--scheme"}, boundary.dimension() == 3
                                              ? "with --digits on a surface with edges"
                                              : "with --digits on a curve with corners");
  by_default = by_default && !flags.has("--order") && !flags.has("--scheme") &&
               !flags.has("--adaptive") && !flags.has("--correction");
  if (by_default && !choices.digits && offer.fixed &&
      std::ranges::any_of(boundary.bodies(),
                          [](const Body& body) { return too_slender_to_refine(body, 1); })) {
    by_default = false;
    warn(
        "some cells are over {:.0f} times longer than wide, which is too slender to refine. The "
        "fixed rule of order {} is used, and its digits are not checked; make the cells squarer",
        limits::kRefinedSlenderness, kDefaultSurfaceOrder);
  }
  Goal goal = chosen_goal(choices, by_default);
  goal.rule = rule_choice(flags, Scheme::automatic);
  if (goal.has_digits()) goal.rule.adaptive = false;
  // What --tolerance promises of near targets holds by default too.
  if (goal.kind == Goal::Kind::aimed &&
      (boundary.dimension() == 2 || flags.has("--targets") || choices.tolerance)) {
    goal.loosest_pass = choices.tolerance.value_or(SumSettings().tolerance) /
                        (boundary.dimension() == 2 ? kSpareOnCurves : 1);
  }
  return goal;
}

std::string shortfall(const Budgets& budgets, const Goal& goal, const std::string& noun) {
  if (budgets.empty()) return "";
  const std::size_t worst = worst_of(budgets, goal.tolerance);
  const double error = budgets[worst].relative(goal.tolerance);
  if (error <= goal.tolerance) return "";
  return fmt::format("{} of {} digits were reached{}, with an estimated error of {:.1e}: {}",
                     digits_in(error), goal.digits(), column_named(worst, budgets, noun), error,
                     advice(budgets[worst], goal));
}

void judge(const Budgets& budgets, Goal goal, const std::string& noun) {
  if (budgets.empty()) return;
  if (!goal.has_digits()) goal.tolerance = std::pow(10.0, -limits::kLeastDigits);
  const Budget& worst = budgets[worst_of(budgets, goal.tolerance)];
  RunStatistics& statistics =
      run_statistics() = {worst.relative(goal.tolerance), worst.refined_rows};
  for (std::size_t k = 0; k < Budget::kParts.size(); ++k) {
    const double part = worst.*Budget::kParts[k];
    statistics.budget.emplace_back(
        Budget::kPartNames[k],
        part > 0 ? part / worst.total() * worst.relative(goal.tolerance) : 0);
  }
  const std::string message = shortfall(budgets, goal, noun);
  if (!message.empty() && goal.kind == Goal::Kind::required) throw NotReached("only {}", message);
  if (!message.empty()) warn("only {}", message);
  warn_of_zeros(budgets, goal.tolerance, noun);
}

void warn_if_unresolved(const Boundary& boundary, const Goal& goal) {
  const RuleOffer offer(boundary);
  const bool refined = goal.has_digits() || !offer.fixed;
  for (const Body& body : boundary.bodies()) {
    Resolution resolution = measure_resolution(body);
    if (refined) {
      resolution.largest_turn = 0;
      if (resolution.contact && !(body.closed() && crosses_itself(body)))
        resolution.contact.reset();
    }
    const std::string fault = resolution_fault(body, resolution, refined);
    if (!fault.empty())
      send_warning(boundary.bodies().size() == 1
                       ? fault
                       : fmt::format("body {}: {}", &body - boundary.bodies().data(), fault));
  }
  if (!refined && offer.graded) warn_of_fixed_rule_at_corners();
  if (const auto pair = refined ? std::nullopt : near_bodies(boundary)) {
    warn(
        "body {} comes within 3 steps of body {}, where a fixed rule loses its digits; pass "
        "--digits",
        (*pair)[0], (*pair)[1]);
  }
}

}  // namespace zq
