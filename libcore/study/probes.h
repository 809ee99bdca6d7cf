#pragma once

#include "solve/problem.h"

namespace zq {

/// Points well inside and well outside a closed boundary, for sources and for measuring errors.
/// The standard ones, made for shapes of about unit size, are used wherever they fit.
struct Probes {
  explicit Probes(const Body& geometry);

  [[nodiscard]] const Vectors& on(Side side) const {
    return side == Side::exterior ? outside : inside;
  }
  /// Three sources whose field is a solution on `side`, with `components` numbers each.
  [[nodiscard]] PointSources sources_for(Side side, int components) const;

  Vectors inside;
  Vectors outside;
};

}  // namespace zq
