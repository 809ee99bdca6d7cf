// The fine structure that near bodies impose on each other's densities.
#pragma once

#include "geometry/bodies/boundary.h"

namespace zq {

/// A body's side of the gap to one neighbour.
struct Gap {
  /// Of the nearest point, on the body's grid.
  Place place{};
  double width = 0;
  /// Along the body, a density's nearest singularity lies this far from the place. Its spectrum
  /// falls like exp(-wavenumber length). It is infinite where the gap has the same width all along.
  double length = 0;
  std::size_t neighbour = 0;
};

/// A neighbour is near within so many of a body's longest steps. A farther one leaves less than
/// exp(-3 pi) = 1e-4 of its effect beyond the grid's band.
inline constexpr double kNearSteps = 3;

/// For each body, the gaps to the bodies outside or inside it that are within so many of either's
/// longest steps, by rising length. A plane's grid allows for its gaps already, so it has none.
std::vector<std::vector<Gap>> gaps_of(const Boundary& boundary, double steps = kNearSteps);

}  // namespace zq
