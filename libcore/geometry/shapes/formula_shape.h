#pragma once

#include "geometry/shapes/shape.h"
#include "support/formula.h"

namespace zq {

/// t for a curve, and u and v for a surface.
const std::vector<std::string>& shape_variables();

/// The curve or surface whose coordinates are the formula's components. Without a `kind`, a surface
/// is a sphere if it has poles at v = 0 and v = pi, and else a torus. Refuses one that does not
/// close as its kind does.
Shape formula_shape(Formula formula, std::optional<Shape::Kind> kind);

/// About the least size at which a closed shape's interpolant has all its digits, and no fault of
/// resolution. Refuses a shape that is not smooth enough to have one.
Size resolving_size(const Shape& shape);

}  // namespace zq
