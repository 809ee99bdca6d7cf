#pragma once

#include "correction/refined/telescope.h"
#include "geometry/boundary.h"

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

/// Finds the side of a closed body that points lie on, at any distance. It refers to the body.
class SideFinder {
 public:
  explicit SideFinder(const Body& body);

  [[nodiscard]] const Chart& chart() const { return chart_; }
  [[nodiscard]] Location find(const Vec3& point, TileCache& cache) const;

 private:
  Chart chart_;
  ErrorModel model_;
};

/// 0 for a point on a body, or else -1 for one that lies inside an odd number of them, and 1.
std::vector<int> sides_of(const Boundary& boundary, const Vectors& points);

}  // namespace zq
