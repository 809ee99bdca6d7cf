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
};

/// Refuses incompatible data.
Solution solve(const Boundary& boundary, const Problem& problem, const BoundaryData& data,
               const SolveSettings& settings);

Field evaluate(const Boundary& boundary, const Potential& potential, const Vectors& targets,
               const SumSettings& settings);

}  // namespace zq
