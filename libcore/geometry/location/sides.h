// Where a point lies beside closed bodies, at any distance from them.
#pragma once

#include <functional>

#include "geometry/bodies/boundary.h"
#include "geometry/interpolation/chart.h"

namespace zq {

/// The nearest point of a whole smooth body, and of any body.
Chart::Foot nearest_foot(const Chart& chart, const Vec3& point);
Vec3 nearest_point(const Chart& chart, const Vec3& point);

/// With the least z, or on a curve the least y.
Vec3 lowest_point(const Chart& chart);

/// 1 outside the body, -1 inside, and 0 on it to within the chart's slack.
int side_of(const Chart& chart, const Vec3& point);

/// 0 for a point on a body, or else -1 for one that lies inside an odd number of them, and 1.
std::vector<int> sides_of(const Boundary& boundary, const Vectors& points);

/// Calls visit(point, body, side) for each point that lies inside a body or on it. Calls for
/// different points may come from several threads.
void visit_sides(const Boundary& boundary, const Vectors& points,
                 const std::function<void(Index point, std::size_t body, int side)>& visit);

/// A ball that holds the body between its nodes too.
Ball enclosing_ball(const Body& body);

}  // namespace zq
