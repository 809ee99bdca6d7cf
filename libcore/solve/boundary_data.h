#pragma once

#include "solve/problem.h"
#include "solve/regions.h"

namespace zq {

/// Refuses an open patch, and `what` ("source", "target") unless all lie on `side`.
void require_side(const Boundary& boundary, const Vectors& points, Side side,
                  const std::string& what, bool or_on_it = false);

/// The data whose solution is the sources' field. They must lie on the other side.
GivenData data_of_sources(const Boundary& boundary, const Problem& problem,
                          const PointSources& sources);

/// The data whose solutions are the fields scattered from plane waves, along unit directions.
GivenData data_of_plane_waves(const Boundary& boundary, const Problem& problem,
                              const Vectors& directions);

/// In each region of the interior, Laplace's flux and Stokes's velocity must not have a net
/// outflow. Outside a curve, Laplace's net outflow is minus the net strength. Refuses data that
/// break this, overflow or do not repeat with the periods, and warns of a small defect.
void check_data(const Boundary& boundary, const Regions& regions, const Problem& problem,
                const GivenData& data);

}  // namespace zq
