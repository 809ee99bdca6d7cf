#pragma once

#include "solve/linear_solver.h"

namespace zq {

/// Some columns of data with their solutions.
struct SolvedBatch {
  /// `start` is a guess of the unknown, or empty. It refers to the solver.
  SolvedBatch(LinearSolver& own, const BoundaryData& data, Columns start,
              const SolverSettings& settings);

  /// Goes on iterating, to a lower tolerance.
  void improve(const SolverSettings& settings);

  /// In one part of the regions, for a vector of the system's space; with only the unknown's rows,
  /// for data of 0.
  [[nodiscard]] Potential potential_of(const Columns& whole, std::size_t part) const;

  LinearSolver& solver;
  /// The unknown, and then what is given.
  Columns vector;
  /// As the data have it.
  bool one_scale;
  Columns right_sides;
  LinearSolver::Result result;
};

/// How many of these columns are solved for together.
Index columns_in_a_batch(const Columns& data);

/// Writes a batch's columns into all `count` of them, which the first batch makes.
void join_columns(Columns& all, Index count, Index first, const Columns& part);

}  // namespace zq
