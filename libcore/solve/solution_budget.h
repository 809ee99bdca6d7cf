#pragma once

#include "solve/grids/working_grids.h"
#include "solve/views.h"

// The errors of a batch of solutions that no twin would show. share/doc/method/budget.md derives
// them.
namespace zq {

/// It refers to its arguments.
class SolutionBudget {
 public:
  /// `gain` is the norm of the matrix's inverse, or 0 if that was not measured.
  SolutionBudget(const SolvedBatch& batch, const Views& views, const WorkingGrids& grids,
                 double gain);

  /// Those of the evaluation, with the solver's residual, the round-off and the shape.
  [[nodiscard]] const Budgets& of_values() const { return values_; }
  [[nodiscard]] const Budgets& of_density() const { return density_; }
  /// By column, the norm of the inverse as far as it is known.
  [[nodiscard]] const std::vector<double>& gains() const { return gains_; }
  /// The largest ratio of the residual's effect to the error that is wanted, in the values or else
  /// in the density.
  [[nodiscard]] double solver_miss(double tolerance) const;

  /// Counts the residual's effect as round-off, since no iteration lowers it.
  void settle_residual();
  /// Adds what the own grids have lost of these data at their nodes.
  void add_data(const Columns& data, const Goal& goal, bool with_density);
  /// Adds to the grid's part all that these bodies could give the values.
  void add_unseen(const BodyList& bodies);

 private:
  [[nodiscard]] std::vector<Sizes> sizes_of(const View& view, const Atlas& charts,
                                            const Potential& potential) const;
  [[nodiscard]] Budget of_rounding(std::size_t column, double scale) const;
  void add_values(const View& view);
  void add_density();
  [[nodiscard]] std::vector<double> effect_at_nodes(const Columns& lost) const;

  const SolvedBatch& batch_;
  const Views& views_;
  const WorkingGrids& grids_;
  /// By column: the largest values of the data, the right-hand side and the unknown.
  std::vector<double> data_sizes_;
  std::vector<double> right_sides_;
  std::vector<double> unknowns_;
  std::vector<double> gains_;
  /// What a relative error of 1 in the unknown could make of the values, and what the residual
  /// could.
  std::vector<double> scales_;
  std::vector<double> of_solver_;
  Budgets values_;
  Budgets density_;
};

}  // namespace zq
