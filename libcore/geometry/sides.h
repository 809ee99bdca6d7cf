// Where a point lies beside closed bodies, at any distance from them.
#pragma once

#include "geometry/boundary.h"
#include "geometry/chart.h"

namespace zq {

/// The nearest point of the whole body.
Chart::Foot nearest_foot(const Chart& chart, const Vec3& point);

/// 1 outside the body, -1 inside, and 0 on it to within the chart's slack.
int side_of(const Chart& chart, const Vec3& point);

/// 0 for a point on a body, or else -1 for one that lies inside an odd number of them, and 1.
std::vector<int> sides_of(const Boundary& boundary, const Vectors& points);

/// A ball that holds the body between its nodes too.
Ball enclosing_ball(const Body& body);

}  // namespace zq
