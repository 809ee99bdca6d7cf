#pragma once

#include "geometry/bodies/boundary.h"
#include "support/columns.h"
#include "support/formula.h"

// Densities, data and exact values from users' formulas.
namespace zq {

/// The point, the normal, and the body's number from 0.
const std::vector<std::string>& field_variables();

enum class FieldPart { values, normal_slopes };

/// At all nodes, with so many of the formula's components to a column. Refuses a formula whose
/// components do not fill the columns, or that does not repeat with the boundary's periods.
Columns formula_at_nodes(const Formula& formula, const Boundary& boundary, int components,
                         FieldPart part = FieldPart::values);

/// All components at points off the boundary. Refuses a formula that needs a normal or a body.
Field formula_at_points(const Formula& formula, const Vectors& points);

/// The same for their derivatives along a vector at each point.
Field formula_slopes(const Formula& formula, const Vectors& points, const Vectors& along);

/// The smooth closed bodies with one node more on each line. The two grids share no alias below the
/// product of their counts.
Boundary interleaved_grids(const Boundary& boundary);

/// A spectrum's estimate of what is lost is good to this factor, as in geometry/shapes/shape.cpp.
inline constexpr double kSeenInSpectrum = 10;

/// For each column, by what share of its size the interpolant misses the formula between the nodes,
/// where its own spectrum does not show that. So a wave that the grid takes for a longer one
/// counts.
std::vector<double> aliased_shares(const Formula& formula, const Boundary& boundary,
                                   int components);

}  // namespace zq
