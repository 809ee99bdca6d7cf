#pragma once

#include "operators/operator.h"
#include "solve/problem.h"

namespace zq {

/// The connected parts of the side that a solution lives on. The exterior is one region. Each
/// outermost body holds one of the interior, and the bodies in it are its holes.
struct Regions {
  /// Refuses an open patch, and a body that borders no region.
  Regions(const Boundary& boundary, Side side);

  /// The bodies of each region. In the interior, the outermost comes first.
  BodyGroups bodies;
  /// For each body, 1 if the solution lies outside it, and -1 if inside.
  std::vector<int> sides;

  /// Each body with the solution on this side of it, as a group of its own.
  [[nodiscard]] BodyGroups each_with(int side) const;
};

/// Refuses an open patch.
void require_closed(const Boundary& boundary);

}  // namespace zq
