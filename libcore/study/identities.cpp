#include "study/identities.h"

#include "accuracy/evaluate.h"
#include "operators/formula_fields.h"
#include "solve/boundary_data.h"

namespace zq {
namespace {

/// Outside the boundary, a solution with values u and fluxes f has
///   quantity / 2 = first_sign first(f) + second_sign second(u),
/// and for point sources the quantity is their field under `first`.
struct Identity {
  std::string name;
  std::string first;
  std::string second;
  double first_sign = -1;
  double second_sign = 1;
};

/// The first identity's quantity is u, and the last one's is f. For Stokes those are the velocity
/// and the traction, and for Maxwell n x E and n x H. One without a second kernel is not measured.
std::vector<Identity> identities_of(Pde pde) {
  if (pde == Pde::elastic) return {{"value", "slp", "dlp"}, {"flux", "slp-traction", ""}};
  if (pde == Pde::stokes) {
    return {{"value", "slp", "dlp"},
            {"pressure", "slp-pressure", "dlp-pressure"},
            {"flux", "slp-traction", "dlp-traction"}};
  }
  if (pde == Pde::maxwell) return {{"value", "efie", "mfie", 1}, {"flux", "mfie", "efie", 1, -1}};
  return {{"value", "slp", "dlp"}, {"flux", "slpn", "dlpn"}};
}

}  // namespace

std::vector<std::string> identity_names(Pde pde) {
  std::vector<std::string> names;
  for (const Identity& identity : identities_of(pde)) {
    if (!identity.second.empty()) names.push_back(identity.name);
  }
  return names;
}

std::vector<Measured> measure_identities(const Boundary& boundary, const Problem& problem,
                                         const KnownSolution& solution, const Goal& goal,
                                         const std::vector<Index>& nodes) {
  std::vector<double> signs;
  const Regions regions(boundary, problem);
  for (const int side : regions.sides) signs.push_back(side * sign_of(problem.side));
  // A hole's normal points into the solution.
  signs = by_body(boundary, signs);
  require_side(boundary, solution.sources.positions, problem.other_side(), "source");
  const std::vector<Identity> identities = identities_of(problem.pde);
  const auto kernel = [&](const std::string& name) {
    return problem.kernel(name, boundary.dimension());
  };
  const auto atlas = atlas_of(boundary);
  const auto apply = [&](const std::string& name, const Field& density) {
    return apply_kernel(atlas, kernel(name), weighted(density, signs), {.nodes = nodes}, goal);
  };
  std::vector<Field> exact;
  exact.reserve(identities.size());
  for (const Identity& identity : identities) {
    const FieldPart part = exact.empty() ? FieldPart::values : FieldPart::normal_slopes;
    exact.push_back(solution.formula != nullptr
                        ? formula_at_nodes(*solution.formula, boundary, 1, part).values
                        : source_field(kernel(identity.first), solution.sources,
                                       {boundary.points(), boundary.normals()}));
  }

  std::vector<Measured> residuals;
  for (std::size_t k = 0; k < identities.size() && !identities[k].second.empty(); ++k) {
    const Identity& identity = identities[k];
    const Evaluation first = apply(identity.first, exact.back());
    const Evaluation second = apply(identity.second, exact.front());
    const Field sum = plus(scaled(identity.second_sign, second.values.values), identity.first_sign,
                           first.values.values);
    const Field quantity = selected(exact[k], kernel(identity.first).signature.rows, nodes);
    // A constant has no flux, whose residual is then taken as it is.
    const double size = largest_size(exact[k]) > 0 ? largest_size(exact[k]) : 1;
    Measured& found = residuals.emplace_back();
    found.error = largest_size(plus(sum, -0.5 * sign_of(problem.side), quantity)) / size;
    if (first.budgets.empty()) continue;
    Budget both = first.budgets[0];
    both.add(second.budgets[0]);
    found.estimated_error = both.total() / size;
    found.refined_rows = both.refined_rows;
  }
  return residuals;
}

}  // namespace zq
