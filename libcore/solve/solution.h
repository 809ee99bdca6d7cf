#pragma once

#include "accuracy/budget.h"
#include "solve/linear_solver.h"

namespace zq {

/// Of the attempt that gave the solution.
struct SolveReport {
  std::string formulation;
  SolverMethod method = SolverMethod::gmres;
  ZetaChoice rule{};
  /// Of the working grids, in one period.
  Index nodes = 0;
  Index refined_rows = 0;
  double residual = 0;

  /// Over all attempts.
  struct Effort {
    /// The most among the columns and the attempts, of which the later ones start from a guess.
    int iterations = 0;
    double correction_seconds = 0;
    double solver_seconds = 0;
    /// All of the twins.
    double check_seconds = 0;
  };
  Effort effort{};
};

/// All have a column for each one of the data.
struct Solution {
  /// At the request's targets.
  Columns values;
  /// The equation's unknown at the boundary's own nodes, if it was requested.
  Columns density;
  /// Of the values, or without targets of the density. A fixed rule gives none.
  Budgets budgets{};
  Budgets density_budgets{};
  SolveReport report{};
  /// Those that come beside the quantity, and by column how far the twin's are from them.
  Columns moments{};
  std::vector<double> moment_errors{};
};

}  // namespace zq
