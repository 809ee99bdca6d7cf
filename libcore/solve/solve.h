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

/// Refuses an open patch, and `what` ("source", "target") unless all lie on `side`.
void require_side(const Geometry& geometry, const Vectors& points, Side side,
                  const std::string& what);

/// The data whose solution is the sources' field. They must lie on the other side.
BoundaryData data_of_sources(const Geometry& geometry, const Problem& problem,
                             const PointSources& sources);

/// The data whose solution is the field scattered from a plane wave.
BoundaryData data_of_plane_wave(const Geometry& geometry, const Problem& problem,
                                const Vec3& direction);

/// Refuses incompatible data.
Solution solve(const Geometry& geometry, const Problem& problem, const BoundaryData& data,
               const SolveSettings& settings);

Field evaluate(const Geometry& geometry, const Potential& potential, const Vectors& targets,
               const SumSettings& settings);

}  // namespace zq
