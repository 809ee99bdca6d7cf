#pragma once

#include "solve/problem.h"

namespace zq {

enum class Formulation { combined, double_layer, single_layer, direct, hypersingular, regularized };

const std::string& formulation_name(Formulation formulation);

/// The equations for a problem, the default first. Refuses a problem that has none.
std::vector<Formulation> formulations_for(const Problem& problem, int dimension);

/// The one that the problem names. Refuses one that does not suit it.
Formulation chosen_formulation(const Problem& problem, int dimension);

/// Builds the operators and the equation. Adds the time spent on
/// corrections to `correction_seconds`.
Equation make_equation(const Boundary& boundary, const Problem& problem, const BoundaryData& data,
                       const OperatorSettings& settings, double& correction_seconds);

}  // namespace zq
