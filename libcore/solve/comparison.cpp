#include "solve/comparison.h"

#include <utility>

namespace zq {
namespace {

/// A rule leaves noise in a density of up to this many times its tolerance. That is also its error
/// in the matrix.
constexpr double kNoise = 2.5;
/// A spectrum that loses more than this shows no round-off, but a grid that is too coarse.
constexpr double kMostNoise = 1e-5;
/// Two trials see the same resonance if they agree on its distance to within this share.
constexpr double kSameResonance = 0.1;
/// A difference rests on the real numbers in it that are at least this share of the largest. Two
/// errors agree to a tenth by chance in one of some fifteen numbers, and hardly ever in more than
/// the second at once.
constexpr double kTellingShare = 0.1;
constexpr Index kFewNumbers = 2;
/// Within a step of a face each target has an error of its own, and one may far exceed the others.
/// Its chance then counts unless there are more numbers than this.
constexpr Index kFewLocalNumbers = 15;
/// Nor does one number agree by chance to this share of the tolerance.
constexpr double kBeyondChance = 0.01;
/// A rule's error falls in steps, as its windows and grids change, and one step may gain less than
/// the factor 2 that the comparison needs. That matters only above this share of the tolerance.
constexpr double kBeyondSteps = 0.5;

double largest_loss(const Trial& trial) {
  return std::ranges::max(trial.spectra, {}, &Spectrum::lost).lost();
}

/// By column.
std::vector<Index> telling_numbers(const Columns& difference) {
  const std::vector<double> largest = difference.largest_sizes();
  std::vector<Index> counts(difference.count);
  for (Index k = 0; k < std::ssize(difference.values); ++k) {
    for (const double number : {difference.values[k].real(), difference.values[k].imag()})
      counts[k % difference.count] +=
          std::abs(number) > kTellingShare * largest[k % difference.count] ? 1 : 0;
  }
  return counts;
}

class Comparison {
 public:
  Comparison(const Trial& trial, const Trial& twin, const WorkingGrids& grids, double tolerance)
      : trial_(trial),
        twin_(twin),
        felt_(grids.felt(twin.boundary, twin.spectra)),
        near_tolerance_(grids.felt(trial.boundary, trial.spectra) > tolerance),
        beside_faces_(grids.beside_faces()),
        few_gaps_(grids.gaps() > 0 && grids.gaps() <= 2 * kFewNumbers),
        magnified_(trial.conditioning.resonant() &&
                   trial.conditioning.gain * trial.rule_tolerance > kOrdinaryGain * tolerance),
        tolerance_(tolerance) {}

  void add(const Columns& difference, Budgets& budgets) const {
    const std::vector<double> sizes = difference.largest_sizes();
    const std::vector<Index> numbers = telling_numbers(difference);
    for (std::size_t c = 0; c < budgets.size(); ++c) {
      Budget& budget = budgets[c];
      const double share = grid_share(sizes[c], budget);
      budget.grid += share * sizes[c];
      budget.rule += (1 - share) * sizes[c];
      add_resonance(budget);
      if (largest_loss(trial_) > std::max(kMostNoise, kNoise * trial_.rule_tolerance))
        budget.evidence = Budget::Evidence::unresolved;
      const bool few = (few_gaps_ && share > 0) || magnified_ ||
                       (near_tolerance_ && numbers[c] <= kFewNumbers) ||
                       (beside_faces_ && numbers[c] <= kFewLocalNumbers);
      const bool by_chance = few && sizes[c] > kBeyondChance * tolerance_ * budget.size;
      const bool in_one_step = share < 1 && sizes[c] > kBeyondSteps * budget.wanted(tolerance_);
      if ((by_chance || in_one_step) && budget.relative(tolerance_) <= tolerance_)
        budget.evidence = Budget::Evidence::doubtful;
    }
  }

 private:
  /// Spectra tell whose the error is, if they show only noise or enough of a loss to explain it.
  /// A small neighbour may feel a loss that is far below the noise of a larger density.
  [[nodiscard]] double grid_share(double error, const Budget& budget) const {
    const double noise = kNoise * twin_.rule_tolerance;
    const double lost = largest_loss(twin_);
    if (!twin_.boundary.has_patches() && lost <= noise &&
        !(few_gaps_ && lost * budget.terms > kTellingShare * error))
      return 0;
    // Faces have no spectra, and take what the rule's noise cannot explain.
    if (twin_.boundary.has_edges() && !trial_.conditioning.resonant() && error > 0) {
      const double of_rule =
          std::ranges::max(trial_.gains) * noise * std::max(budget.size, budget.terms);
      return std::max(1 - of_rule / error, 0.5);
    }
    return felt_ * budget.size >= error && error > noise * budget.size ? 1 : 0.5;
  }

  /// An error in the matrix moves a resonance. If it moves it by more than its distance, both
  /// trials miss it alike, and their difference shows nothing. The values then have no known digit.
  void add_resonance(Budget& budget) const {
    const Conditioning& own = trial_.conditioning;
    if (!own.resonant() ||
        std::abs(own.growth - twin_.conditioning.growth) <= kSameResonance * std::abs(own.growth))
      return;
    const bool rule_moves_it = own.gain * kNoise * twin_.rule_tolerance > kSameResonance;
    (rule_moves_it ? budget.conditioning : budget.grid) += std::max(budget.size, budget.terms);
  }

  const Trial& trial_;
  const Trial& twin_;
  double felt_;
  /// Whether spectra expect the error to reach the tolerance.
  bool near_tolerance_;
  bool beside_faces_;
  /// A gap's error oscillates with the places of the nodes. It is one number in all results, and
  /// spectra do not foresee it.
  bool few_gaps_;
  /// A resonance's shift is one number too, and may take the rule's error beyond the tolerance.
  bool magnified_;
  double tolerance_;
};

}  // namespace

Solution compared(const Trial& trial, const Trial& twin, const Trials& trials,
                  const WorkingGrids& grids, double tolerance) {
  const auto difference = [](Columns a, const Columns& b) {
    a.add(-1, b);
    return a;
  };
  const Comparison comparison(trial, twin, grids, tolerance);
  Solution found = static_cast<const Solution&>(trial);
  if (!found.moments.values.empty())
    found.moment_errors = difference(trial.moments, twin.moments).largest_sizes();
  if (!found.density_budgets.empty())
    comparison.add(trials.weighed(difference(trial.density, twin.density)), found.density_budgets);
  if (found.budgets.empty()) {
    found.budgets = found.density_budgets;
  } else {
    comparison.add(difference(trial.values, twin.values), found.budgets);
  }
  return found;
}

void blame_conditioning(Budgets& budgets, const std::vector<double>& gains) {
  for (std::size_t c = 0; c < budgets.size(); ++c) {
    Budget& budget = budgets[c];
    const double kept = std::min(kOrdinaryGain / gains[c], 1.0);
    for (const Budget::Part part : {&Budget::rule, &Budget::sums, &Budget::round_off})
      budget.conditioning += (1 - kept) * std::exchange(budget.*part, kept * budget.*part);
  }
}

}  // namespace zq
