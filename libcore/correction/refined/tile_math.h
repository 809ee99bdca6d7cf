#pragma once

#include "correction/refined/tile.h"

// The vector routines on tiles that know no kernel.
namespace zq {

/// Fills in the geometry of a tile whose chart, depth and first place are set.
void shape_tile(Tile& tile);

/// Writes each channel's values at the tile's points, one channel after the other.
void interpolate(const Interpolant& data, const Tile& tile, double* values);

/// The transpose of interpolating one channel in these bases. For each coefficient that it reaches,
/// it adds to line(j)[i], where j is wrapped and i may pass either end by Interpolant::kMargin.
class Lines {
 public:
  /// Channel c of the line starts c `stride` numbers later. `count` places from `first` will
  /// change.
  virtual double* line(Index j, Index first, Index count) = 0;
  Index stride = 0;

 protected:
  ~Lines() = default;
};
void spread(const std::array<Basis, 2>& bases, std::array<int, 2> factors, const Tile& tile,
            const double* values, int channels, Lines& lines);

/// Divides lists of a tile's values by the area that a step of the body's grid has at each point.
void divide_by_area(const Tile& tile, double* values, Index lists);

TileView view(const Tile& tile, const Spot& spot);

/// The least cosine between a direction and the normals within some distance of a spot.
double least_cosine(const Tile& tile, const Spot& spot, double distance, const Vec3& direction);

/// The sum over a tile of one list of values times another.
double inner_product(const double* a, const double* b);

}  // namespace zq
