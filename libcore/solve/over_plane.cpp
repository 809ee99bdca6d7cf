#include "solve/over_plane.h"

#include "geometry/location/plane.h"
#include "support/error.h"

namespace zq {
namespace {

Boundary checked_plane(const Boundary& bodies, const Problem& problem, const Request& request,
                       const Goal& goal) {
  require_closed(bodies);
  if (problem.side != Side::exterior)
    throw InputError("{} is for the exterior; leave out {}", Setting::substrate, Setting::side);
  if (!goal.has_digits())
    throw InputError("{} has no fixed rule; give {}", Setting::substrate, Setting::digits);
  if (bodies.periods() > 1)
    throw InputError("{} needs the whole shape; leave out its {}", Setting::substrate,
                     Setting::periods);
  const Fresnel fresnel(problem, bodies.dimension());
  for (Index k = 0; request.quantity == Request::Quantity::far_field && k < request.targets.size();
       ++k)
    fresnel.check(request.targets[k][fresnel.up()] < 0,
                  fmt::format("direction {} of the far field", k + 1));
  return with_plane(bodies, request.distant() ? Vectors() : request.targets);
}

/// Adds or removes rows at the end, so that a field has other nodes.
void resize_nodes(Columns& field, Index from, Index to) {
  field.values.resize(std::ssize(field.values) / from * to);
}

BoundaryData with_zeros(BoundaryData data, const Boundary& all) {
  for (Columns* field : {&data.values, &data.fluxes})
    resize_nodes(*field, all.body_nodes(), all.nodes());
  return data;
}

}  // namespace

OverPlane::OverPlane(const Boundary& bodies, const Problem& problem, const GivenData& given,
                     Request asked, const Goal& goal)
    : boundary(checked_plane(bodies, problem, asked, goal)),
      data{with_zeros(given.own, boundary), {}, given.of_a_solution},
      request(std::move(asked)) {
  if (given.formula) {
    data.formula = [formula = given.formula](const Boundary& all) {
      return with_zeros(formula(all.without_plane()), all);
    };
  }
  request.moments.weights = [weights = request.moments.weights](const Body& body, std::size_t b) {
    return body.window() ? Moments::Weights() : weights(body, b);
  };
}

Solution OverPlane::on_bodies(Solution found) const {
  resize_nodes(found.density, boundary.nodes(), boundary.body_nodes());
  return found;
}

}  // namespace zq
