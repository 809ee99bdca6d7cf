#pragma once

#include "solve/problem.h"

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
Solution solve(const Boundary& boundary, const Problem& problem, const BoundaryData& data,
               const SolveSettings& settings);

/// At targets on the problem's side or on the boundary. The sum's tolerance is that of the values.
Field evaluate(const Boundary& boundary, const Potential& potential, const Vectors& targets,
               Side side, const SumSettings& settings);

}  // namespace zq
