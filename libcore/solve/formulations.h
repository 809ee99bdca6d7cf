#pragma once

#include "solve/problem.h"
#include "solve/regions.h"

namespace zq {

enum class Formulation { combined, double_layer, single_layer, direct, hypersingular, regularized };

const std::string& formulation_name(Formulation formulation);

/// The equations for a problem, the default first. Refuses a problem that has none.
std::vector<Formulation> formulations_for(const Problem& problem, int dimension);

/// The one that the problem names. Refuses one that does not suit it. A sphere's polar cells slow
/// the hypersingular equation tenfold, so there the default is the regularized one.
Formulation chosen_formulation(const Problem& problem, int dimension, bool has_sphere = false);

/// Turns layers into the operator that gives their principal value at the nodes.
using AtNodes = std::function<Operator(const Layers&)>;

/// Builds the equation. The sum's settings serve an operator that only has to smooth.
Equation make_equation(const Boundary& boundary, const Regions& regions, const Problem& problem,
                       const BoundaryData& data, const AtNodes& at_nodes, const SumSettings& sum);

}  // namespace zq
