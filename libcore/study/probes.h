#pragma once

#include "geometry/bodies/boundary.h"
#include "solve/problem.h"

namespace zq {

/// Points well inside and well outside a closed boundary, for sources and for measuring errors.
/// The standard ones, made for shapes of about unit size, are used wherever they fit.
struct Probes {
  explicit Probes(const Boundary& geometry);

  [[nodiscard]] const Vectors& on(Side side) const {
    return side == Side::exterior ? outside : inside;
  }
  /// Those on the problem's own side, and above any substrate.
  [[nodiscard]] Vectors targets_for(const Problem& problem, int dimension) const;
  /// Three sources whose field is a solution on `side`, with `components` numbers each, and their
  /// copies in the other periods.
  [[nodiscard]] PointSources sources_for(Side side, int components) const;

  Vectors inside;
  Vectors outside;
  Index periods;
};

}  // namespace zq
