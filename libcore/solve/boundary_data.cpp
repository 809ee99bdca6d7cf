#include "solve/boundary_data.h"

#include <algorithm>

#include "correction/refined/integrand.h"
#include "geometry/location/sides.h"
#include "geometry/symmetry/periods.h"
#include "operators/formula_fields.h"
#include "solve/incident/source_field.h"
#include "solve/net_flux.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/messages.h"

namespace zq {
namespace {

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
        "a scalar plane wave along the z axis, or the whole shape",
        boundary.periods());
  }
}

bool has_flux_condition(const Problem& problem, const BoundaryData& data) {
  const bool flux = problem.pde == Pde::laplace && problem.condition == Condition::neumann;
  return !problem.mixed() && (problem.side == Side::interior ? problem.pde == Pde::stokes || flux
                                                             : flux && !data.net_strength.empty());
}

void check_outflow(const Boundary& boundary, const Regions& regions, const Problem& problem,
                   const Field& values, const Field& net_strength, const std::string& column) {
  const bool stokes = problem.pde == Pde::stokes;
  const bool interior = problem.side == Side::interior;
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
    tell_defect(std::abs(miss), size, message, "no solution exists until that is removed",
                "that part is ignored");
  }
}

/// In a small region the field is nearly the incident one, and its errors would swamp what little
/// is scattered. So the solve is for the field less its likeness. Null for a larger region.
SharedIncident likeness_in(const Boundary& boundary, const Region& region, const Region& outside,
                           const Incident& incident) {
  // At this wavenumber times the radius, that gains one digit and a half.
  constexpr double kSmall = 0.03;
  const Ball ball = bounding_ball(boundary.bodies()[region.bodies[0]].points());
  const Complex own = region.medium.wavenumber.value();
  const Complex around = outside.medium.wavenumber.value();
  if (std::max(std::abs(own), std::abs(around)) * ball.radius > kSmall) return nullptr;
  return incident.likeness(ball, around, own);
}

/// Multiplies the normal part of each vector by a factor.
Columns with_normal_part(const Body& body, Columns field, Complex factor) {
  const Field tangential = tangential_part(body, field.values);
  field.values = plus(scaled(factor, std::move(field.values)), 1.0 - factor, tangential);
  return field;
}

/// Adds what one body's condition makes of a field in a region beside it.
void add_body_data(const Boundary& boundary, const Problem& problem, const Region& region,
                   std::size_t b, double sign, const Incident& field, BoundaryData& data) {
  const Body& body = boundary.bodies()[b];
  const Kernel single = make_kernel(problem.pde, "slp", boundary.dimension(), region.medium);
  const auto add = [&](Columns& to, Complex factor, const Columns& own) {
    Complex* next = to.row(boundary.nodes_of(b).first * single.signature.rows);
    for (const Complex value : own.values) *next++ += sign * factor * value;
  };
  const auto sampled = [&](const Vectors& normals, bool magnetic) {
    return field.at(single, {body.points(), normals}, {0, field.columns()}, magnetic);
  };
  const auto values = [&] { return sampled({}, false); };
  const auto slopes = [&] { return sampled(body.normals(), false); };
  const Material material = problem.material_of(b);
  if (problem.pde == Pde::maxwell) {
    add(data.values, 1, with_normal_part(body, values(), region.permittivity));
    add(data.fluxes, 1.0 / region.impedance,
        with_normal_part(body, sampled({}, true), 1.0 / region.contrast));
  } else if (material.penetrable()) {
    add(data.values, 1, values());
    add(data.fluxes, region.contrast, slopes());
  } else {
    const auto [of_value, of_slope] = problem.weights_of(material);
    if (of_value != 0.0) add(data.values, of_value, values());
    if (of_slope != 0.0) add(data.values, of_slope, slopes());
  }
}

/// The same for all bodies, and a field in each region, which may have none.
BoundaryData data_of_fields(const Boundary& boundary, const Regions& regions,
                            const Problem& problem, const std::vector<SharedIncident>& fields) {
  const Index components = problem.source_kernel(boundary.dimension()).signature.rows;
  const Index columns = fields[0] ? fields[0]->columns() : 1;
  BoundaryData data{Columns::zeros(boundary.nodes() * components, columns)};
  if (regions.parts > 1 || problem.pde == Pde::maxwell) data.fluxes = data.values;
  for (std::size_t r = 0; r < regions.all.size(); ++r) {
    for (const std::size_t b : fields[r] ? regions.all[r].bodies : BodyList()) {
      const bool inner = regions.borders[b].material.penetrable() && regions.borders[b].inside == r;
      add_body_data(boundary, problem, regions.all[r], b, inner ? -1 : 1, *fields[r], data);
    }
  }
  return data;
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

void check_targets(const Boundary& boundary, const Problem& problem, const Vectors& targets) {
  const std::vector<double>& heights = targets.axis[boundary.dimension() - 1];
  if (const auto first = std::ranges::find_if(heights, [](double height) { return height < 0; });
      first != heights.end() && problem.substrate && !problem.substrate->penetrable())
    throw InputError("target {} lies in the substrate, which is impenetrable",
                     first - heights.begin() + 1);
  if (!problem.mixed()) return require_side(boundary, targets, problem.side, "target", true);
  const std::vector places = Regions(boundary, problem).places_of(boundary, targets);
  const auto nowhere = [](const Regions::Place& place) { return !place.region; };
  if (const auto first = std::ranges::find_if(places, nowhere); first != places.end()) {
    throw InputError(
        "{} of {} targets lie where there is no solution, inside an impenetrable body or beyond "
        "the wall; the first is target {}",
        std::ranges::count_if(places, nowhere), places.size(), first - places.begin() + 1);
  }
}

std::vector<PointSources> sources_by_region(const Boundary& boundary, const Problem& problem,
                                            const PointSources& sources) {
  const Regions regions(boundary, problem);
  if (!problem.mixed()) {
    require_side(boundary, sources.positions, problem.other_side(), "source");
    std::vector<PointSources> same(regions.all.size(), sources);
    return same;
  }
  const std::vector places = regions.places_of(boundary, sources.positions);
  const Index components = std::ssize(sources.strengths) / sources.positions.size();
  std::vector<PointSources> all(regions.all.size());
  for (Index k = 0; k < std::ssize(places); ++k) {
    if (places[k].on_a_body) throw InputError("source {} lies on the boundary; move it off", k + 1);
    if (all.size() == 1 && places[k].region) {
      throw InputError("source {} lies on the solution's own side; move it, or change {}", k + 1,
                       Setting::side);
    }
    for (std::size_t region = 0; region < all.size(); ++region) {
      if (places[k].region == region) continue;
      all[region].positions.push_back(sources.positions[k]);
      append(all[region].strengths, selected(sources.strengths, components, {k}));
    }
  }
  return all;
}

SharedIncident field_of_sources(const PointSources& sources, const Problem& problem,
                                const Region& region, int dimension) {
  const SharedIncident free = std::make_shared<SourceField>(sources);
  return region.part == 0 ? bare_field(free, problem, dimension) : free;
}

GivenData data_of_sources(const Boundary& boundary, const Problem& problem,
                          const PointSources& sources) {
  const Regions regions(boundary, problem);
  const std::vector<PointSources> by_region = sources_by_region(boundary, problem, sources);
  std::vector<SharedIncident> fields(by_region.size());
  for (std::size_t r = 0; r < fields.size(); ++r) {
    if (!by_region[r].positions.empty())
      fields[r] = field_of_sources(by_region[r], problem, regions.all[r], boundary.dimension());
  }
  const auto formula = [=](const Boundary& on) {
    BoundaryData data = data_of_fields(on, regions, problem, fields);
    data.free_jumps = true;
    if (problem.may_grow(on.dimension()) && !by_region[0].positions.empty())
      data.net_strength = by_region[0].net_strength();
    if (problem.mixed()) return data;
    const Field values =
        source_field(problem.kernel("slp", on.dimension()), sources, {on.points(), {}});
    for (const Region& region : regions.all)
      data.means.push_back(boundary_mean(on, values, region.bodies)[0]);
    return data;
  };
  return {formula(boundary), formula, true};
}

SharedIncident bare_field(const SharedIncident& incident, const Problem& problem, int dimension) {
  return problem.substrate ? incident->over_substrate(problem, dimension) : incident;
}

GivenData data_of_incident(const Boundary& boundary, const Problem& problem,
                           const SharedIncident& incident, bool inside) {
  const Regions regions(boundary, problem);
  incident->check(boundary, regions, problem);
  const SharedIncident bare = bare_field(incident, problem, boundary.dimension());
  std::vector<SharedIncident> fields;
  for (const Region& region : regions.all) {
    fields.push_back(region.part == 0 ? bare
                     : inside || problem.pde != Pde::helmholtz
                         ? nullptr
                         : likeness_in(boundary, region, regions.all[0], *bare));
  }
  const bool jumps = std::ranges::any_of(regions.all, [&](const Region& region) {
    return region.part > 0 && fields[&region - regions.all.data()];
  });
  const auto formula = [=](const Boundary& on) {
    BoundaryData data = data_of_fields(on, regions, problem, fields);
    data.free_jumps = jumps;
    data.one_scale = incident->one_scale();
    for (Columns* each : {&data.values, &data.fluxes})
      each->values = scaled(-1, std::move(each->values));
    return data;
  };
  return {formula(boundary), formula, true};
}

void warn_of_near_sources(const Boundary& boundary, const Vectors& sources) {
  Index close = 0;
  for (const Body& body : boundary.bodies()) close += count_within(body, sources, 1.5);
  if (close == 0) return;
  warn(
      "{} of {} sources lie within 1.5 steps of the boundary, so the grid does not resolve their "
      "field; refine it or move them",
      std::min(close, sources.size()), sources.size());
}

GivenData data_at_nodes(const Boundary& boundary, const Problem& problem, Columns values) {
  if (problem.pde == Pde::maxwell)
    throw InputError("maxwell takes no data at the nodes; give an incident field instead");
  const BodyList penetrable = Regions(boundary, problem).penetrable();
  if (penetrable.size() == boundary.bodies().size())
    throw InputError("penetrable bodies take no data; give an incident field instead");
  for (const std::size_t body : penetrable)
    std::fill(values.row(boundary.nodes_of(body).first), values.row(boundary.nodes_of(body).last),
              0);
  return {{std::move(values)}};
}

GivenData data_of_formula(const Boundary& boundary, const Problem& problem,
                          const std::shared_ptr<const Formula>& given, const Field& net_strength) {
  const auto formula = [=](const Boundary& on) {
    const int components = problem.source_kernel(on.dimension()).signature.columns;
    BoundaryData data = data_at_nodes(on, problem, formula_at_nodes(*given, on, components)).own;
    data.net_strength = net_strength;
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
    if (!own.fluxes.values.empty()) check_periods(boundary, own.fluxes.column(c), {});
  }
  if (data.of_a_solution || !has_flux_condition(problem, own)) return;
  const Boundary judged = data.formula ? twice_as_fine(boundary) : boundary;
  const Columns values = data.formula ? data.formula(judged).values : own.values;
  for (Index c = 0; c < values.count; ++c) {
    check_outflow(judged, regions, problem, values.column(c), own.net_strength,
                  values.count > 1 ? fmt::format(" in problem {}", c + 1) : "");
  }
}

}  // namespace zq
