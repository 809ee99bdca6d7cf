#pragma once

#include "accuracy/evaluate.h"
#include "settings.h"

namespace zq {

/// The digits that a run aims at.
struct Digits {
  int count = 0;
  /// Whether the user asked for them, so that a miss is an error.
  bool asked = false;
  AccuracySettings accuracy;
};

/// From --digits. With `by_default` there are some unless a flag fixes the rule, or the boundary
/// cannot be refined.
std::optional<Digits> digits_of(const Settings& flags, const Boundary& boundary, bool by_default);

/// What falls short of the digits, and what would help; empty if nothing does.
std::string shortfall(const Estimate& estimate, const Digits& digits);

/// Hands the estimate to --stats, and throws or warns of a shortfall.
void judge(const Estimate& estimate, const Digits& digits);

/// Warns of a grid that does not resolve the boundary. With digits, only of what refinement does
/// not cure.
void warn_if_unresolved(const Boundary& boundary, const std::optional<Digits>& digits);

}  // namespace zq
