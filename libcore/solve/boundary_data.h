#pragma once

#include "solve/incident/incident.h"

namespace zq {

/// Refuses an open patch, and `what` ("source", "target") unless all lie on `side`.
void require_side(const Boundary& boundary, const Vectors& points, Side side,
                  const std::string& what, bool or_on_it = false);

/// Refuses targets that lie in no region of the problem.
void check_targets(const Boundary& boundary, const Problem& problem, const Vectors& targets);

/// For each region, the sources whose field in its medium is its solution: all that lie outside it.
/// With one condition for all bodies, they must lie on the other side.
std::vector<PointSources> sources_by_region(const Boundary& boundary, const Problem& problem,
                                            const PointSources& sources);
/// That field in one region. On the problem's own side, it has what any substrate makes of it.
SharedIncident field_of_sources(const PointSources& sources, const Problem& problem,
                                const Region& region, int dimension);
/// The data of that solution.
GivenData data_of_sources(const Boundary& boundary, const Problem& problem,
                          const PointSources& sources);

/// The field that there would be without the bodies, but with any substrate.
SharedIncident bare_field(const SharedIncident& incident, const Problem& problem, int dimension);

/// The data whose solution is the scattered field on the problem's own side, and the whole field
/// inside penetrable bodies. If that is not wanted `inside`, the solution there may be another.
GivenData data_of_incident(const Boundary& boundary, const Problem& problem,
                           const SharedIncident& incident, bool inside = true);

/// For a solve that keeps to the boundary's own grids.
void warn_of_near_sources(const Boundary& boundary, const Vectors& sources);

/// Users' data at the nodes. Those on penetrable bodies are dropped.
GivenData data_at_nodes(const Boundary& boundary, const Problem& problem, Columns values);

/// The same from a formula in field_variables(), which a solve evaluates on its own grids.
GivenData data_of_formula(const Boundary& boundary, const Problem& problem,
                          const std::shared_ptr<const Formula>& given,
                          const Field& net_strength = {});

/// In each region of the interior, Laplace's flux and Stokes's velocity must not have a net
/// outflow. Outside a curve, Laplace's net outflow is minus the net strength. Refuses data that
/// break this, overflow or do not repeat with the periods, and warns of a small defect.
void check_data(const Boundary& boundary, const Regions& regions, const Problem& problem,
                const GivenData& data);

}  // namespace zq
