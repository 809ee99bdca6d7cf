#pragma once

#include "support/types.h"

// Arithmetic on fields.
namespace zq {

Field scaled(Complex factor, Field field);
/// a + factor b.
Field plus(Field a, Complex factor, const Field& b);
/// Adds `constant`, which has one value for each component or is empty, at every point.
Field shifted(Field field, const Field& constant);
/// Multiplies all components at each point by that point's factor.
Field weighted(Field field, const std::vector<double>& factors);

Field real_part(Field field);
template <class Value>
void append(std::vector<Value>& list, const std::vector<Value>& more) {
  list.insert(list.end(), more.begin(), more.end());
}
/// 0, stride, 2 stride, ... below `count`.
std::vector<Index> every(Index stride, Index count);
/// All components at the listed points.
Field selected(const Field& field, Index components, const std::vector<Index>& points);
/// The way back, into a field on all points.
void place(const Field& values, const std::vector<Index>& points, Field& field);

/// NaN if any value is.
double largest_size(const Field& field);
/// max |computed - exact| / max |exact|.
double relative_error(const Field& computed, const Field& exact);

}  // namespace zq
