#pragma once

#include "solve/request.h"
#include "solve/solution.h"

namespace zq {

/// A solve above a substrate, as one with the plane for its last body. The solution there is what
/// the bodies add to the bare substrate's field, so the plane's data are 0.
struct OverPlane {
  /// Refuses what cannot be solved there.
  OverPlane(const Boundary& bodies, const Problem& problem, const GivenData& given, Request asked,
            const Goal& goal);

  Boundary boundary;
  GivenData data;
  Request request;

  /// Without the plane's part of the density.
  [[nodiscard]] Solution on_bodies(Solution found) const;
};

}  // namespace zq
