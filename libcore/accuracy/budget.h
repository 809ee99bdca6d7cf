#pragma once

#include <span>

#include "accuracy/goal.h"

namespace zq {

/// The estimated error of one column of results, by its sources. share/doc/method/budget.md says
/// how each part is found. All numbers are absolute, and the parts add up.
struct Budget {
  /// The corrections, against others.
  double rule = 0;
  /// The fast sum, and the residual that the linear solver leaves.
  double sums = 0;
  /// What the working grid loses of a solution.
  double grid = 0;
  /// What the given grid has lost of the data and of the shape, which no finer one brings back.
  double data = 0;
  double shape = 0;
  /// What a nearly singular equation adds to the rule's and the sums' parts.
  double conditioning = 0;
  double round_off = 0;

  /// The largest value, and the size that the values would have if nothing cancelled.
  double size = 0;
  double terms = 0;
  /// Whether the values are known not to be zero.
  bool nonzero = false;
  /// The nodes or targets that needed finer grids.
  Index refined_rows = 0;

  /// Circumstances that explain a large part.
  struct Findings {
    /// The rule is a matrix that the user gave.
    bool given_rows = false;
    /// The round-off that comes from coordinates far from the origin.
    double coordinates = 0;
    /// The equation is singular at some wavenumbers.
    bool may_resonate = false;
    /// If not 0, the grid that the solution needs has more nodes than this limit.
    Index node_limit = 0;
    /// Finer grids did not bring the solution nearer to a limit.
    bool unsettled = false;
    /// A body lies between the nodes of a neighbour.
    bool unseen_body = false;
  };
  Findings findings{};

  /// How far the grid's part can be trusted.
  enum class Evidence {
    plain,
    /// It rests on few numbers, which may agree by chance, and spectra expect more.
    doubtful,
    /// The solution is far from resolved, so its error need not fall with each step.
    unresolved,
  };
  Evidence evidence = Evidence::plain;

  using Part = double Budget::*;
  static constexpr std::array<Part, 7> kParts{
      &Budget::rule,  &Budget::sums,         &Budget::grid,     &Budget::data,
      &Budget::shape, &Budget::conditioning, &Budget::round_off};
  /// In the order of kParts.
  static constexpr std::array kPartNames{"rule",  "sums",         "grid",     "data",
                                         "shape", "conditioning", "round_off"};

  [[nodiscard]] double total() const;
  /// The parts that a tighter rule lowers.
  [[nodiscard]] double of_quadrature() const { return rule + sums + conditioning; }
  [[nodiscard]] Part largest_part() const;
  /// Multiplies the errors, and not the sizes.
  void scale_errors(double factor);
  /// Adds the parts and the findings of another term of the same result.
  void add(const Budget& other);
  /// Takes in the budget of the same column at other targets.
  void cover(const Budget& other);

  /// Whether the values miss the tolerance only because they cancel: they cannot be told from
  /// zero, and they and their error are both within it, relative to the terms.
  [[nodiscard]] bool is_zero(double tolerance) const;
  /// The error over the size, or for such a zero over the terms.
  [[nodiscard]] double relative(double tolerance) const;
  /// The error that is worth striving for.
  [[nodiscard]] double wanted(double tolerance) const;
};

/// Some numbers, whose errors one budget holds for.
struct Measurement {
  std::vector<double> numbers;
  Budget budget{};
};

/// One for each column.
using Budgets = std::vector<Budget>;

/// The place of the largest relative error.
std::size_t worst_of(std::span<const Budget> budgets, double tolerance);

}  // namespace zq
