#pragma once

#include "geometry/bodies/boundary.h"

namespace zq {

/// What the rules can do on a boundary. Code above them asks this, and not each body for its kind.
struct RuleOffer {
  explicit RuleOffer(const Boundary& boundary);

  /// Whether stencils of a fixed order serve. Else an order stands for a tolerance.
  bool fixed = true;
  /// Whether digits come from the graded rule, which has no schemes and orders. Its rows undo the
  /// rounding of their own nodes, and its densities are local polynomials.
  bool graded = false;
  /// Whether finer grids hold the nodes.
  bool nested = true;
};

}  // namespace zq
