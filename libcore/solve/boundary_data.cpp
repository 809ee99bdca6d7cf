#include "solve/boundary_data.h"

#include <algorithm>

#include "correction/refined/locate.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {

void require_closed(const Boundary& boundary) {
  if (!boundary.closed()) {
    throw InputError(
        "the geometry is an open patch, which has no inside; this needs a closed boundary");
  }
}

void require_side(const Boundary& boundary, const Vectors& points, Side side,
                  const std::string& what, bool or_on_it) {
  require_closed(boundary);
  const std::vector<int> sides = sides_of(boundary.bodies().front(), points);
  const auto wrong = [&](int found) { return found == 0 ? !or_on_it : found != sign_of(side); };
  const auto first = std::find_if(sides.begin(), sides.end(), wrong);
  if (first == sides.end()) return;
  throw InputError(
      "{} of {} {}s are on the wrong side: {} {} lies {} the boundary, and must lie {} it; move "
      "them or change {}",
      std::count_if(sides.begin(), sides.end(), wrong), sides.size(), what, what,
      first - sides.begin() + 1,
      *first == 0  ? "on"
      : *first > 0 ? "outside"
                   : "inside",
      side == Side::exterior ? "outside" : "inside", Setting::side);
}

BoundaryData data_of_sources(const Boundary& boundary, const Problem& problem,
                             const PointSources& sources) {
  require_side(boundary, sources.positions, problem.other_side(), "source");
  const Index close = count_within(boundary.bodies().front(), sources.positions, 1.5);
  if (close > 0) {
    warn(
        "{} of {} sources lie within 1.5 steps of the boundary, so the grid does not resolve their "
        "field; refine it or move them",
        close, sources.positions.size());
  }
  const Cloud nodes{boundary.points(), boundary.normals()};
  const Field values = source_field(problem.kernel("slp", boundary.dimension()), sources, nodes);
  return {problem.condition == Condition::dirichlet
              ? values
              : source_field(problem.kernel("slpn", boundary.dimension()), sources, nodes),
          problem.may_grow(boundary.dimension()) ? sources.net_strength() : Field(),
          boundary_mean(boundary, values)[0], true};
}

BoundaryData data_of_plane_wave(const Boundary& boundary, const Problem& problem,
                                const Vec3& direction) {
  if (problem.pde != Pde::helmholtz || problem.side != Side::exterior) {
    throw InputError("{} is for scattering, with {} helmholtz and {} exterior", Setting::plane_wave,
                     Setting::pde, Setting::side);
  }
  const Complex wavenumber = problem.kernel("slp", boundary.dimension()).wavenumber;
  return {scaled(-1, plane_wave(boundary, wavenumber, direction,
                                problem.condition == Condition::neumann)),
          {},
          0,
          true};
}

void check_compatibility(const Boundary& boundary, const Problem& problem,
                         const BoundaryData& data) {
  const bool stokes = problem.pde == Pde::stokes;
  const bool flux = problem.pde == Pde::laplace && problem.condition == Condition::neumann;
  const bool constrained =
      problem.side == Side::interior ? stokes || flux : flux && !data.net_strength.empty();
  if (data.exact || !constrained) return;
  const Index components = stokes ? boundary.dimension() : 1;
  Complex outflow = 0;
  double size = 0;
  for (Index k = 0; k < std::ssize(data.values); ++k) {
    const Index node = k / components;
    outflow += data.values[k] * boundary.weights()[node] *
               (stokes ? boundary.normals()[node][k % components] : 1);
    size += std::abs(data.values[k]) * boundary.weights()[node];
  }
  const Complex expected = problem.side == Side::interior ? 0 : -data.net_strength[0];
  const double defect = std::abs(outflow - expected);
  const std::string message = fmt::format(
      "incompatible {} data: the net flux through the boundary misses {} by {:.3g}, against a "
      "total of {:.3g}",
      stokes ? "Dirichlet" : "Neumann",
      problem.side == Side::interior ? "0" : fmt::format("minus {}", Setting::net_strength), defect,
      size);
  if (defect > 1e-3 * size)
    throw InputError("{}; no solution exists until that is removed", message);
  if (defect > 1e-8 * size) warn("{}; that part is ignored", message);
}

}  // namespace zq
