#pragma once

#include "solve/accurate_solve.h"

namespace zq {

/// An error against the truth, beside what the method thought of itself.
struct Measured {
  double error = 0;
  Estimate estimate{};
};

/// A fixed rule, or refinement to some accuracy on the boundary's own grids.
struct Method {
  SolveSettings fixed{};
  std::optional<AccuracySettings> accuracy{};

  /// At rising nodes. A fixed rule has no estimate.
  [[nodiscard]] Evaluation apply(const Boundary& boundary, const Kernel& kernel,
                                 const Field& density, const std::vector<Index>& nodes) const;
};

}  // namespace zq
