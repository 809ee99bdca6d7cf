// Shapes and fields that repeat by rotation about the z axis.
#pragma once

#include "geometry/bodies/boundary.h"
#include "geometry/symmetry/copies.h"

namespace zq {

/// The angle from one period to the next, whose sign says which way u runs; 0 without periods.
double turn_of(const Samples& samples);

/// The whole shape from one of its periods. Drops a last column that repeats the first, and refuses
/// a period that does not join its rotated copy.
Samples all_periods(Samples period, Index periods);
/// Its grid has one period's size, and does not close.
Samples first_period(const Samples& whole);
/// Whether a whole shape is the rotated copies of its first period, to the precision of most files.
bool repeats(const Samples& whole);
/// The most times that a shape repeats on its own grid, up to a hundred.
Index symmetry_of(Samples whole);
/// The exact copies of the first period. Refuses a shape that does not repeat.
Samples made_to_repeat(const Samples& whole);

/// The interpolant of vectors that turn from one period to the next, on another grid. The work is
/// that of one period.
Vectors resample_turning(const Vectors& vectors, const Grid& from, const Grid& to, double turn);

// Most boundaries have one period, and these hold for them too.

/// The nodes of the first period of each body, which rise, and their copies.
Copies periods_of(const Boundary& boundary);
std::vector<Index> period_nodes(const Boundary& boundary);
/// A field over all periods, from one scalar or vector at each node of the first.
Columns all_periods(const Boundary& boundary, Columns period);
inline Field all_periods(const Boundary& boundary, Field period) {
  return all_periods(boundary, Columns(std::move(period))).values;
}
Field first_period(const Boundary& boundary, Field whole);

/// The same nodes, for fields that need not repeat.
Boundary without_periods(const Boundary& boundary);

}  // namespace zq
