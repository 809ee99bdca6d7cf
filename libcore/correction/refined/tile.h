#pragma once

#include "geometry/interpolation/chart.h"

namespace zq {

/// How many times a grid is halved along each axis.
using Depth = std::array<int, 2>;

/// The step at some depth, in steps of the body's grid.
inline double fraction_at(int depth) { return 1 / static_cast<double>(Index{1} << depth); }

/// A sphere's grids have Gauss rings, which integrate over the poles. Away from those, a grid may
/// have equal steps instead, from this place on, so that it can pass through a node.
using RingShift = std::optional<double>;

/// A piece of a body's grid at some depth: 8 x 8 points of a surface, or 64 of a curve, as eight
/// lines of eight. Points beyond the grid's end lie far away, and have no weight.
struct alignas(64) Tile {
  static constexpr int kLine = 8;
  static constexpr int kPoints = kLine * kLine;
  using Values = std::array<double, kPoints>;

  /// From `origin`, which keeps their round-off small beside the step.
  std::array<Values, 3> point;
  std::array<Values, 3> normal;
  Values weight;
  Vec3 origin;
  /// The longest step along each axis.
  std::array<double, 2> step;

  const Chart* chart;
  Depth depth;
  /// The first point's place, in steps of this depth.
  std::array<Index, 2> first;

  RingShift shift;
  /// For each line, its place along v, and its share of the parameters' area over that of a cell of
  /// the body's grid.
  std::array<double, kLine> rows;
  std::array<double, kLine> cells;

  /// Left by their users: the tiles of the next depths, by axes halved and by quarter, and the
  /// densities at the points.
  mutable std::array<std::array<const Tile*, 4>, 3> children;
  mutable std::vector<double> densities;

  [[nodiscard]] const Grid& grid() const { return chart->body().grid(); }
  /// The points along an axis of any tile.
  static int span(const Grid& grid, int axis) { return NodeSearch::span(grid, axis); }
  /// The points along an axis of the whole grid at a depth.
  static Index count(const Grid& grid, int axis, int depth) {
    return (grid.steps(axis) << depth) + (grid.periodic ? 0 : 1);
  }
  /// Point k's place, in steps of this depth.
  [[nodiscard]] std::array<Index, 2> place(int k) const {
    return {first[0] + k % span(grid(), 0), first[1] + k / span(grid(), 0)};
  }
  /// The same in steps of the body's chart.
  [[nodiscard]] Place chart_place(int k) const {
    return {static_cast<double>(place(k)[0]) * fraction_at(depth[0]), rows[k / kLine]};
  }
  [[nodiscard]] bool holds(int k) const {
    return place(k)[0] < count(grid(), 0, depth[0]) && place(k)[1] < count(grid(), 1, depth[1]);
  }
  [[nodiscard]] Vec3 point_at(int k) const { return {point[0][k], point[1][k], point[2][k]}; }
  [[nodiscard]] Vec3 normal_at(int k) const { return {normal[0][k], normal[1][k], normal[2][k]}; }
};

/// One point of a tile.
struct TilePoint {
  const Tile* tile = nullptr;
  int k = 0;
};

/// A point in space as a sum, so that a point of a tile keeps all its digits.
struct Spot {
  Vec3 origin{};
  Vec3 offset{};

  static Spot of(TilePoint at) { return {at.tile->origin, at.tile->point_at(at.k)}; }
  [[nodiscard]] Vec3 from(const Tile& tile) const { return (origin - tile.origin) + offset; }
  [[nodiscard]] double distance_to(TilePoint at) const {
    return length(from(*at.tile) - at.tile->point_at(at.k));
  }
};

/// A tile as seen from a spot.
struct TileView {
  const Tile* tile = nullptr;
  /// The least squared distance in each quarter: of a curve's line, or of a surface's square with u
  /// running fastest.
  std::array<double, 4> quarters{};
  double least = 0;
};

}  // namespace zq
