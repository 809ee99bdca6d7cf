#pragma once

#include <functional>

#include "support/columns.h"

namespace zq {

/// The 2-norm of each column.
std::vector<double> norms_of(const Columns& columns);

struct GmresCycle {
  Columns solution;
  int iterations = 0;
  /// Whether it stopped only because its iterations or its memory ran out.
  bool cut_short = false;
};

/// One cycle of GMRES from zero, for all columns in step, so that one application serves them all.
/// A column ends when its estimated residual is below its `allowed` 2-norm, or when the map is
/// singular on its space. The bases take at most 2 GB. The caller must check the true residual,
/// since the estimate keeps falling on a singular system. A real map of real columns is quicker.
GmresCycle gmres(const std::function<Columns(const Columns&)>& apply, const Columns& right_sides,
                 const std::vector<double>& allowed, int most_iterations, bool real_map = false);

}  // namespace zq
