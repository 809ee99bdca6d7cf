// The times by which a solver chooses its method, in direct Laplace pairs.
#pragma once

#include "operators/plan.h"

namespace zq {

/// Of loading the library for dense algebra.
inline constexpr double kLoadingCost = 2e7;

/// Of assembling and factorising a matrix on so many unknowns, mode by mode if there are sectors.
/// Infinite if that cannot be done, or takes too much memory.
double factor_cost(const Operator& matrix, Index unknowns, const Symmetry& symmetry, bool real);

/// About what Plan::cost() would find, without making any sums or rows.
double rough_cost(const Operator& op, const Boundary& boundary, const OperatorSettings& settings);

/// Of making the sums by modes, and of one application with them. Infinite if they do not fit.
double modal_assembly_cost(const Operator& matrix, const Symmetry& symmetry);
double modal_pass_cost(const Operator& matrix, const Symmetry& symmetry, Index columns);

/// False if the boundary has a plane, whose own modes save more than those of all bodies together.
bool serves_plane(const Symmetry& symmetry);

}  // namespace zq
