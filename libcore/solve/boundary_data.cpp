#include "solve/boundary_data.h"

#include <algorithm>

#include "geometry/periods.h"
#include "geometry/sides.h"
#include "support/error.h"
#include "support/finite.h"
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

/// A net flux above these shares of the total is refused, or is worth a warning.
constexpr double kRefusedFlux = 1e-3;
constexpr double kNotableFlux = 1e-8;

void check_periods(const Boundary& boundary, const Field& values, const Field& net_strength) {
  // Rotated copies of a source or of a file's numbers agree to about this.
  constexpr double kRepeatsTo = 1e-11;
  if (boundary.periods() == 1) return;
  const bool force =
      net_strength.size() > 1 && largest_size(net_strength) > kRepeatsTo * largest_size(values);
  if (force ||
      relative_error(all_periods(boundary, first_period(boundary, values)), values) > kRepeatsTo) {
    throw InputError(
        "the data do not repeat with the geometry's {} periods; give a source with all its rotated "
        "copies, "
        "a plane wave along the z axis, or the whole shape",
        boundary.periods());
  }
}

void check_outflow(const Boundary& boundary, const Regions& regions, const Problem& problem,
                   const Field& values, const Field& net_strength, const std::string& column) {
  const bool stokes = problem.pde == Pde::stokes;
  const bool flux = problem.pde == Pde::laplace && problem.condition == Condition::neumann;
  const bool interior = problem.side == Side::interior;
  if (!(interior ? stokes || flux : flux && !net_strength.empty())) return;
  for (const Region& region : regions.all) {
    Complex miss = interior ? 0 : net_strength[0];
    double size = 0;
    for (const std::size_t body : region.bodies) {
      const auto [own, own_size] =
          outflow(boundary.bodies()[body], part_of(values, boundary, body));
      miss += static_cast<double>(regions.sides[body]) * own;
      size += own_size;
    }
    const std::string message = fmt::format(
        "incompatible {} data{}: the net flux through the boundary{} misses {} by {:.3g}, against "
        "a total of {:.3g}",
        stokes ? "Dirichlet" : "Neumann", column,
        regions.all.size() > 1 ? fmt::format(" of the region inside body {}", region.bodies[0])
                               : "",
        interior ? "0" : fmt::format("minus {}", Setting::net_strength), std::abs(miss), size);
    if (std::abs(miss) > kRefusedFlux * size)
      throw InputError("{}; no solution exists until that is removed", message);
    if (std::abs(miss) > kNotableFlux * size) warn("{}; that part is ignored", message);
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

GivenData data_of_sources(const Boundary& boundary, const Problem& problem,
                          const PointSources& sources) {
  const Regions regions(boundary, problem);
  require_side(boundary, sources.positions, problem.other_side(), "source");
  Index close = 0;
  for (const Body& body : boundary.bodies()) close += count_within(body, sources.positions, 1.5);
  if (close > 0) {
    warn(
        "{} of {} sources lie within 1.5 steps of the boundary, so the grid does not resolve their "
        "field; refine it or move them",
        std::min(close, sources.positions.size()), sources.positions.size());
  }
  const auto formula = [=](const Boundary& on) {
    const Cloud nodes{on.points(), on.normals()};
    const Kernel single = problem.kernel("slp", on.dimension());
    BoundaryData data{source_field(single, sources, nodes)};
    for (const Region& region : regions.all)
      data.means.push_back(boundary_mean(on, data.values.values, region.bodies)[0]);
    if (problem.condition == Condition::neumann)
      data.values = source_field(normal_derivative(single), sources, nodes);
    if (problem.may_grow(on.dimension())) data.net_strength = sources.net_strength();
    return data;
  };
  return {formula(boundary), formula};
}

GivenData data_of_plane_waves(const Boundary& boundary, const Problem& problem,
                              const Vectors& directions) {
  if (problem.pde != Pde::helmholtz || problem.side != Side::exterior) {
    throw InputError("{} is for scattering, with {} helmholtz and {} exterior", Setting::plane_wave,
                     Setting::pde, Setting::side);
  }
  const auto formula = [=](const Boundary& on) {
    BoundaryData data{plane_waves(on, problem.kernel("slp", on.dimension()).wavenumber, directions,
                                  problem.condition == Condition::neumann)};
    data.values.values = scaled(-1, std::move(data.values.values));
    return data;
  };
  return {formula(boundary), formula};
}

void check_data(const Boundary& boundary, const Regions& regions, const Problem& problem,
                const GivenData& data) {
  const BoundaryData& own = data.own;
  if (first_non_finite(own.values.values) >= 0)
    throw NotReached("the boundary data overflow double precision; rescale the problem");
  if (!own.net_strength.empty() && !problem.may_grow(boundary.dimension())) {
    throw InputError("{} is for Laplace and Stokes problems outside a curve",
                     Setting::net_strength);
  }
  for (Index c = 0; c < own.values.count; ++c) {
    const Field values = own.values.column(c);
    check_periods(boundary, values, own.net_strength);
    if (data.formula) continue;
    check_outflow(boundary, regions, problem, values, own.net_strength,
                  own.values.count > 1 ? fmt::format(" in problem {}", c + 1) : "");
  }
}

}  // namespace zq
