#include "solve/boundary_data.h"

#include <algorithm>

#include "geometry/periods.h"
#include "geometry/sides.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// The integral of a flux, or of a velocity's normal part, and that of its size.
std::pair<Complex, double> outflow(const Body& body, const Field& values) {
  const Index components = std::ssize(values) / body.nodes();
  std::pair<Complex, double> sums;
  for (Index k = 0; k < std::ssize(values); ++k) {
    const Index node = k / components;
    sums.first += values[k] * body.weights()[node] *
                  (components > 1 ? body.normals()[node][k % components] : 1);
    sums.second += std::abs(values[k]) * body.weights()[node];
  }
  return sums;
}

void check_periods(const Boundary& boundary, const BoundaryData& data) {
  if (boundary.periods() == 1) return;
  const bool force = data.net_strength.size() > 1 &&
                     largest_size(data.net_strength) > 1e-12 * largest_size(data.values);
  if (force || relative_error(all_periods(boundary, first_period(boundary, data.values)),
                              data.values) > 1e-11) {
    throw InputError(
        "the data do not repeat with the geometry's {} periods; give a source with all its rotated "
        "copies, "
        "a plane wave along the z axis, or the whole shape",
        boundary.periods());
  }
}

}  // namespace

void require_side(const Boundary& boundary, const Vectors& points, Side side,
                  const std::string& what, bool or_on_it) {
  require_closed(boundary);
  const std::vector<int> sides = sides_of(boundary, points);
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
  const Regions regions(boundary, problem.side);
  require_side(boundary, sources.positions, problem.other_side(), "source");
  Index close = 0;
  for (const Body& body : boundary.bodies()) close += count_within(body, sources.positions, 1.5);
  if (close > 0) {
    warn(
        "{} of {} sources lie within 1.5 steps of the boundary, so the grid does not resolve their "
        "field; refine it or move them",
        std::min(close, sources.positions.size()), sources.positions.size());
  }
  const Cloud nodes{boundary.points(), boundary.normals()};
  const Field values = source_field(problem.kernel("slp", boundary.dimension()), sources, nodes);
  Field means;
  for (const auto& region : regions.bodies)
    means.push_back(boundary_mean(boundary, values, region)[0]);
  return {problem.condition == Condition::dirichlet
              ? values
              : source_field(problem.kernel("slpn", boundary.dimension()), sources, nodes),
          problem.may_grow(boundary.dimension()) ? sources.net_strength() : Field(), means, true};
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
          {},
          true};
}

void check_compatibility(const Boundary& boundary, const Regions& regions, const Problem& problem,
                         const BoundaryData& data) {
  check_periods(boundary, data);
  const bool stokes = problem.pde == Pde::stokes;
  const bool flux = problem.pde == Pde::laplace && problem.condition == Condition::neumann;
  const bool interior = problem.side == Side::interior;
  if (data.exact || !(interior ? stokes || flux : flux && !data.net_strength.empty())) return;
  for (const std::vector<std::size_t>& region : regions.bodies) {
    Complex miss = interior ? 0 : data.net_strength[0];
    double size = 0;
    for (const std::size_t body : region) {
      const auto [own, own_size] =
          outflow(boundary.bodies()[body], part_of(data.values, boundary, body));
      miss += static_cast<double>(regions.sides[body]) * own;
      size += own_size;
    }
    const std::string message = fmt::format(
        "incompatible {} data: the net flux through the boundary{} misses {} by {:.3g}, against a "
        "total of {:.3g}",
        stokes ? "Dirichlet" : "Neumann",
        regions.bodies.size() > 1 ? fmt::format(" of the region inside body {}", region[0]) : "",
        interior ? "0" : fmt::format("minus {}", Setting::net_strength), std::abs(miss), size);
    if (std::abs(miss) > 1e-3 * size)
      throw InputError("{}; no solution exists until that is removed", message);
    if (std::abs(miss) > 1e-8 * size) warn("{}; that part is ignored", message);
  }
}

}  // namespace zq
