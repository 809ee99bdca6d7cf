#pragma once

#include "solve/request.h"
#include "solve/residual_check.h"
#include "solve/working_grids.h"

// The error budgets of a batch of solutions. share/doc/budget.md derives them.
namespace zq {

/// What the own grids have lost of given data.
struct LostData {
  /// A field like the error of each column's interpolant, on the own grids.
  Columns errors;
  /// By column.
  std::vector<char> transposed;

  /// A column that loses less than the tolerance is not taken for a transposed one.
  static LostData of(const Boundary& own, const Columns& data, double tolerance);
};

/// It refers to its arguments.
class SolutionBudget {
 public:
  /// Without `lost`, the data come from a formula.
  SolutionBudget(const SolvedBatch& batch, std::vector<Residuals> residuals,
                 const WorkingGrids& grids, const Goal& goal, std::optional<LostData> lost);

  /// Adds the solve's errors to the budgets of evaluating the potential. `changes` has, if there
  /// was an attempt with a looser rule on the same grids, each column's change since over that
  /// attempt's bound on it.
  void add_to_values(const Evaluator& evaluator, const Potential& potential,
                     const Densities& densities, const std::vector<double>& changes,
                     Budgets& budgets);
  Budgets of_density();

 private:
  using Measure = std::function<std::vector<double>(const SolvedBatch& errors)>;

  void add_residuals(std::size_t column, double scale, double solver, double gain, double share,
                     Budget& budget) const;
  void add_grid(const Evaluator& evaluator, const Potential& potential, const Densities& densities,
                const std::vector<Sizes>& sizes, Budgets& budgets) const;
  void add_data(const std::vector<double>& scales, const Measure& measure, Budgets& budgets);
  [[nodiscard]] std::vector<double> error_at_nodes(const Columns& lost) const;

  const SolvedBatch& batch_;
  std::vector<Residuals> residuals_;
  const WorkingGrids& grids_;
  const Goal& goal_;
  std::optional<LostData> lost_;
  /// The solutions for the lost data, once they are needed.
  std::optional<SolvedBatch> errors_;
  /// By column: the data's largest value, and the error of their mean over that.
  std::vector<double> data_sizes_;
  double aliased_ = 0;
};

}  // namespace zq
