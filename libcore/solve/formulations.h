#pragma once

#include "solve/problem.h"

namespace zq {

/// The equations for a problem, the default first. Refuses a problem that has none.
std::vector<std::string> formulations_for(const Problem& problem, int dimension);

/// The problem's formulation by name. Refuses one that does not suit it.
std::string chosen_formulation(const Problem& problem, int dimension);

/// Builds the operators and the equation, which refers to the geometry. Adds the time spent on
/// corrections to `correction_seconds`.
Equation make_equation(const Geometry& geometry, const Problem& problem, const BoundaryData& data,
                       const OperatorSettings& settings, double& correction_seconds);

}  // namespace zq
