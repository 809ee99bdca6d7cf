#pragma once

#include "correction/refined/tile.h"

// The vector routines on tiles that know no kernel.
namespace zq {

/// Fills in the geometry of a tile whose chart, depth and first place are set.
void shape_tile(Tile& tile);

/// Writes each channel's values at the tile's points, one channel after the other.
void interpolate(const Interpolant& data, const Tile& tile, double* values);

// The transpose of interpolating, in two steps. Tiles that lie side by side share the second.

/// Adds a tile's values to sums on its own lines, for each function of a basis along u. Those of
/// channel c and line n start (c lines + n) `stride` numbers from `sums`. Returns the functions
/// that it reaches, which may pass either end by Interpolant::kMargin.
Range spread_along(const Basis& basis, int factor, const Tile& tile, const double* values,
                   Index channels, double* sums, Index stride);

/// Moves some columns of those sums to the functions of a basis along v. line(j) gives the sums of
/// function j, in which channel c starts c `stride` numbers on.
void spread_across(const Basis& basis, int factor, const Tile& tile, Index channels, double* sums,
                   Index stride, Range columns, const std::function<double*(Index j)>& line);

/// Divides lists of a tile's values by the area that a step of the body's grid has at each point.
void divide_by_area(const Tile& tile, double* values, Index lists);

TileView view(const Tile& tile, const Spot& spot);

/// The least cosine between a direction and the normals within some distance of a spot.
double least_cosine(const Tile& tile, const Spot& spot, double distance, const Vec3& direction);

/// The sum over a tile of one list of values times another.
double inner_product(const double* a, const double* b);

}  // namespace zq
