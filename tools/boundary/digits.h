#pragma once

#include "accuracy/budget.h"
#include "common/settings.h"

namespace zq {

/// Refuses flags of the rule and the sums that have bad values, before any input is read.
void check_goal_flags(const Settings& flags);

/// With `by_default` it has digits unless a flag fixes the rule, or the boundary cannot be refined.
Goal goal_of(const Settings& flags, const Boundary& boundary, bool by_default);

/// What falls short of the digits in the worst column, and what would help; empty if nothing does.
/// `noun` is what users call the place of one budget.
std::string shortfall(const Budgets& budgets, const Goal& goal, const std::string& noun = "column");

/// Hands the worst budget to --stats, throws or warns of a shortfall, and warns of values that are
/// only known to be zero. Beside a fixed rule it only warns of a number with next to no digits.
void judge(const Budgets& budgets, Goal goal, const std::string& noun = "column");

/// Warns of a grid that does not resolve the boundary. With digits, only of what refinement does
/// not cure.
void warn_if_unresolved(const Boundary& boundary, const Goal& goal);

}  // namespace zq
