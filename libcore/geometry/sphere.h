// Data on a sphere's grid.
#pragma once

#include "geometry/grid.h"

namespace zq {

/// The doubly periodic grid that covers a sphere twice: v runs on over the south pole and back to
/// the north one, in equal steps from 0. Any other grid is its own cover.
Grid cover_of(const Grid& grid);

/// The interpolant on the cover. Data that are `odd`, as a derivative along v is, change their sign
/// over a pole.
Field to_cover(const Field& values, const Grid& grid, bool odd = false);
/// The same for rows at any colatitudes between the poles.
Field to_cover(const Field& values, const Grid& grid, const std::vector<double>& colatitudes,
               bool odd = false);

/// Interpolates the rows of a cover, of any width, to the rings of a sphere that has so many.
std::vector<double> to_rings(const std::vector<double>& rows, Index cover_rows, Index rings);
Field to_rings(const Field& rows, Index cover_rows, Index rings);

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

/// The length of the row at a place along v, in the parameters, over that of the equator. It is 1
/// on any other grid.
double girth_at(const Grid& grid, double row);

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
