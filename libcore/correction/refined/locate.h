#pragma once

#include "correction/refined/telescope.h"

namespace zq {

/// Where a point lies beside one body.
struct Location {
  /// 1 outside or above it, -1 inside or below, and 0 on it to round-off.
  int side = 0;
  /// Only for a point nearer than a step of the first grid on which the body is flat there.
  std::optional<Chart::Foot> foot;
  /// That step.
  double step = 0;
  /// At most the distance to the body, and not far below it.
  double distance = 0;
};

/// Empty for a point that is far enough for the body's own grid.
std::optional<Location> locate(const Chart& chart, const ErrorModel& model, TileCache& cache,
                               const Vec3& point);

}  // namespace zq
