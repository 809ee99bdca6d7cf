#pragma once

#include "geometry/bodies/body.h"

namespace zq {

/// The worst cell of a surface: its longer side over its shorter, and the |cosine| between them.
struct CellQuality {
  double aspect = 1;
  double shear = 0;
};
CellQuality measure_cells(const Body& body);

/// The ratio of a cell's longer side to the shortest of its sides and diagonals.
double slenderness_at(const Body& body, Index node);
double largest_slenderness(const Body& body);

/// The area or length. On an open patch the edges get Gregory's end corrections.
double total_measure(const Body& body);

}  // namespace zq
