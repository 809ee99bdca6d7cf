// All that a sphere's rings change: weights, the cover, and lines over the poles. Unless it names a
// sphere, each function answers for any grid, so that its callers need not tell them apart.
#pragma once

#include "geometry/bodies/grid.h"

namespace zq {

/// The doubly periodic grid that covers a sphere twice: v runs on over the south pole and back to
/// the north one, in equal steps from 0. Any other grid is its own cover.
Grid cover_of(const Grid& grid);

/// The interpolant on the cover. Data that are `odd`, as a derivative along v is, change their sign
/// over a pole.
Field to_cover(const Field& values, const Grid& grid, bool odd = false);
Vectors to_cover(const Vectors& values, const Grid& grid, bool odd = false);

/// Interpolates the rows of a grid's cover, of any width, to the grid's own.
std::vector<double> from_cover(std::vector<double> rows, const Grid& grid);
Field from_cover(Field rows, const Grid& grid);

/// The same from a sphere's cover with any number of rows, to any number of rings.
Field to_rings(const Field& rows, Index cover_rows, Index rings);

/// The first so many of the cover's lines along an axis hold all its data. The others are these
/// backward or shifted, on a sphere, or turned, in later periods.
Index distinct_lines(const Grid& grid, int axis);

/// A row of a grid, or of one whose steps along v are halved `depth` times.
struct Row {
  /// Along v, in steps of the grid's cover.
  double place = 0;
  /// Its length in the parameters, over that of the equator.
  double girth = 1;
  /// Its share of the integral along v, over that of a row among equal steps.
  double weight = 1;
};
Row row_of(const Grid& grid, int depth, Index j);
/// A row among equal steps, at any place.
Row row_at(const Grid& grid, double place);

/// The places where a row is a single point.
std::vector<Place> poles_of(const Grid& grid);

/// Whether a window covers all of it, so that its own nodes see its waves as distant targets do.
bool has_few_rings(const Grid& grid);

/// The distance between two nodes in the parameters, in steps.
double steps_between(const Grid& grid, Index a, Index b);

/// A ring's place along v, in steps of the cover.
inline double ring_place(const Grid& grid, Index j) { return grid.row_place(j); }

/// The point of the unit sphere with the parameters of a place, or of each node.
Vec3 direction_at(const Grid& grid, Place place);
std::vector<Vec3> directions_of(const Grid& grid);
inline Vec3 direction_of(const Grid& grid, Index node) {
  return direction_at(grid, grid.place_of(node));
}
/// The inverse, for a direction of any length.
Place place_toward(const Grid& grid, const Vec3& direction);

/// A place after a move in steps. On a sphere the move is straight in polar coordinates about the
/// nearer pole, and ends at least `margin` radians from it. On an open patch it ends at the edge.
Place moved_on(const Grid& grid, Place start, Place move, double margin);

/// Brings a user's points onto the Gauss-Legendre colatitudes, with a warning, if they lie on
/// equally spaced ones. The reading that is smoothest over the poles is taken. Refuses points that
/// do not close there.
void move_to_rings(Samples& samples);

/// Whether the first and the last line across an axis are each one point.
bool has_poles(const Samples& samples, int axis);

}  // namespace zq
