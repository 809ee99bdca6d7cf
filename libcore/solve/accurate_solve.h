#pragma once

#include "accuracy/evaluate.h"
#include "solve/request.h"
#include "solve/solve.h"

namespace zq {

struct AccurateSolveSettings {
  AccuracySettings accuracy{};
  /// For the first solve on each grid; if not set, it suits the accuracy.
  std::optional<double> gmres_tolerance{};
  int max_iterations = GmresSettings().max_iterations;
  /// Where the boundary's grids do not resolve the solution, finer ones may have this many nodes in
  /// a period.
  Index most_nodes = 0;
};

struct AccurateSolution {
  /// Its density is at the boundary's own nodes. Its times cover all grids, and its counts the
  /// last.
  Solution solution;
  CorrectionSettings rule;
  /// Of the grids that were used, in one period.
  Index nodes = 0;
  /// At the targets, if any.
  Field values{};
  /// Of those values, or without targets of the density.
  Estimate estimate{};
  /// Of the density in any case.
  Estimate density_estimate{};
};

/// Solves and evaluates, with no estimates.
AccurateSolution solve_by_fixed_rule(const Boundary& boundary, const Problem& problem,
                                     const BoundaryData& data, const Request& request,
                                     const SolveSettings& settings);

/// Gives the data on any grid. Those that are not `exact` are asked for on the boundary's own only.
using DataSource = std::function<BoundaryData(const Boundary&)>;

/// Solves to the tolerance, if that can be reached. The estimate covers the quadrature, the
/// conditioning, and how well the grid resolves the shape, the data and the solution.
AccurateSolution solve_accurately(const Boundary& boundary, const Problem& problem,
                                  const DataSource& source, const Request& request,
                                  const AccurateSolveSettings& settings);

}  // namespace zq
