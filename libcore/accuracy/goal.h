#pragma once

#include "correction/settings.h"
#include "summation/kernel_sum.h"

namespace zq {

/// What a computation must reach, and which of its means the user has fixed.
struct Goal {
  enum class Kind {
    /// The rule is applied as it is, and no digits are promised.
    fixed_rule,
    /// Digits that were not asked for, so that a miss is a warning.
    aimed,
    required,
  };
  Kind kind = Kind::aimed;
  /// Relative to the largest value of each column. Beside a fixed rule it holds only for the way
  /// from the nodes to other targets.
  double tolerance = 1e-8;
  /// With digits, what is left open here is chosen to suit them.
  ZetaChoice rule{.scheme = Scheme::automatic};
  Observer observer = ignore_diagnostic;
  Summation summation = Summation::automatic;
  std::optional<double> sum_tolerance{};
  std::optional<double> gmres_tolerance{};
  std::optional<int> max_iterations{};
  /// No rule has a looser tolerance, whatever would be enough.
  double loosest_pass = 1;
  /// Errors are relative to at least this, as for a part of some larger result.
  double least_scale = 0;

  /// With one tolerance for the sums, for GMRES and for targets.
  static Goal fixed(ZetaChoice rule, SumSettings sum = {}) {
    return {.kind = Kind::fixed_rule,
            .tolerance = sum.tolerance,
            .rule = rule,
            .summation = sum.summation,
            .sum_tolerance = sum.tolerance,
            .gmres_tolerance = sum.tolerance};
  }

  [[nodiscard]] bool has_digits() const { return kind != Kind::fixed_rule; }
  [[nodiscard]] int digits() const { return static_cast<int>(std::lround(-std::log10(tolerance))); }
  /// Whether the user fixed something that would otherwise be tightened.
  [[nodiscard]] bool constrained() const { return rule.order || sum_tolerance; }

  /// For the sums beside a rule of this tolerance.
  [[nodiscard]] SumSettings sums(double rule_tolerance, int dimension) const {
    // A fixed rule on a curve reaches round-off, and there such a sum costs little more.
    if (!has_digits() && dimension == 2 && summation == Summation::automatic)
      return {summation, kLeastTolerance};
    // The fast sum's tolerance is a bound for the worst pair of points, and its errors stay at
    // least this far below. The budget measures them all the same.
    constexpr double kSumMargin = 10;
    constexpr double kLoosestSum = 1e-2;
    return {summation,
            sum_tolerance.value_or(std::clamp(kSumMargin * rule_tolerance, kLeastTolerance,
                                              std::min(kLoosestSum, loosest_pass)))};
  }

  /// No rule aims lower, since its own round-off is of this size.
  static constexpr double kLeastTolerance = 1e-14;
};

}  // namespace zq
