#pragma once

#include "solve/problem.h"
#include "solve/regions.h"

namespace zq {

struct SolveSettings {
  OperatorSettings operators;
  GmresSettings gmres;
};

struct Solution {
  std::string formulation;
  /// The integral equation's unknown.
  Field density;
  Potential potential;
  int iterations = 0;
  double residual = 0;
  double correction_seconds = 0;
  double gmres_seconds = 0;
  Index refined_rows = 0;
  /// Keeps its operators.
  std::optional<Equation> equation;
};

/// Refuses incompatible data.
Solution solve(const Boundary& boundary, const Regions& regions, const Problem& problem,
               const BoundaryData& data, const SolveSettings& settings);

/// Solves for one period of a field that repeats.
GmresResult solve_equation(const Boundary& boundary, const Operator& matrix,
                           const Field& right_side, const GmresSettings& settings);

}  // namespace zq
