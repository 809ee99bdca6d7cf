#include "physics/responses.h"

#include "accuracy/sizes.h"
#include "geometry/symmetry/periods.h"
#include "solve/boundary_data.h"
#include "support/error.h"
#include "support/threads.h"

namespace zq {
namespace {

using Kind = ResponseKind;

/// The data of one solve have at most about so many values, which take 256 MB.
constexpr Index kMostDataValues = Index{1} << 24;
/// A motion whose normal part is below this share of it slides along the body, to within round-off.
/// Far from the origin, the rounding of the normals adds to that.
constexpr double kSliding = 1e-12;

Problem problem_for(Kind kind, Problem problem) {
  problem.pde = kind == Kind::resistance || kind == Kind::mobility ? Pde::stokes : Pde::laplace;
  problem.classical = false;
  problem.floating = kind == Kind::mobility || (kind == Kind::polarizability && !problem.mixed());
  if (kind == Kind::added_mass) {
    problem.condition = Condition::neumann;
    problem.formulation = "direct";
  }
  return problem;
}

void require_response(const Boundary& boundary, Kind kind, const Problem& problem,
                      const Regions& regions) {
  if (regions.each_with(1).empty())
    throw InputError("there is no body inside the container; join one to it, or leave out {}",
                     Setting::side);
  if (!problem.may_grow(boundary.dimension())) return;
  if (problem.pde == Pde::stokes) {
    throw InputError(
        "an unbounded fluid in the plane has no {}, since a force's flow grows without end "
        "(Stokes's "
        "paradox); put the bodies in a container, with {} interior",
        response_names()[static_cast<int>(kind)], Setting::side);
  }
  if (kind == Kind::capacitance && boundary.bodies().size() == 1) {
    throw InputError(
        "one curve has no capacitance, since a charge's potential grows without end; add a second "
        "body, or a container with {} interior",
        Setting::side);
  }
}

/// Of each of the modes' columns.
Columns normal_parts(const Body& body, const Columns& modes) {
  const int dimension = body.dimension();
  Columns parts = Columns::zeros(body.nodes(), modes.count);
  for (Index k = 0; k < std::ssize(modes.values); ++k) {
    const auto [row, mode] = std::div(k, modes.count);
    parts.row(row / dimension)[mode] +=
        body.normals()[row / dimension][row % dimension] * modes.values[k];
  }
  const double noise = kSliding + rounding_of_normals(Chart(body));
  std::vector<double> kept = parts.largest_sizes();
  for (double& size : kept) size = size > noise ? 1 : 0;
  parts.scale(kept);
  return parts;
}

Columns coordinates_of(const Vectors& vectors, int dimension, const Vec3& origin = {}) {
  Columns all = Columns::zeros(vectors.size(), dimension);
  for (Index k = 0; k < std::ssize(all.values); ++k)
    all.values[k] = vectors[k / dimension][k % dimension] - origin[k % dimension];
  return all;
}

/// Writes the shapes' columns times some rows of the stimuli.
void write_combinations(const Columns& shapes, const Columns& stimuli, Index first, Complex* to) {
  for (Index k = 0; k < std::ssize(shapes.values); ++k) {
    const auto [row, mode] = std::div(k, shapes.count);
    for (Index c = 0; c < stimuli.count; ++c)
      to[row * stimuli.count + c] += shapes.values[k].real() * stimuli.row(first + mode)[c];
  }
}

}  // namespace

const std::vector<std::string>& response_names() {
  static const std::vector<std::string> names{"capacitance", "polarizability", "added-mass",
                                              "resistance", "mobility"};
  return names;
}

Response::Response(const Boundary& boundary, Kind kind, Problem given)
    : boundary_(without_periods(boundary)),
      kind_(kind),
      problem_(problem_for(kind, std::move(given))) {
  const Regions regions(boundary_, problem_);
  require_response(boundary_, kind, problem_, regions);
  const bool shared = kind == Kind::polarizability;
  const Index components = shared || kind == Kind::capacitance ? 1 : boundary_.dimension();
  for (const Body& body : boundary_.bodies()) {
    const bool container = regions.sides[members_.size()] < 0;
    std::optional<Member>& member = members_.emplace_back();
    if (container) continue;
    member = {RigidModes(body, components), shared ? 0 : size()};
    block_size_ = shared ? boundary_.dimension() : member->modes.count();
    for (Index mode = 0; !shared && mode < block_size_; ++mode)
      arms_.push_back(member->modes.arm(mode));
  }
  if (shared) arms_.assign(block_size_, 1);
}

// A speed is a rate of spin times the arm, and a torque is a force times it.
Columns Response::rescaled(Columns rows) const {
  for (Index k = 0; k < std::ssize(rows.values); ++k) {
    const double arm = arms_[k / rows.count];
    rows.values[k] *= kind_ == Kind::mobility ? 1 / arm : arm;
  }
  return rows;
}

// Each body of a polarizability is neutral, so it may measure from a point of its own.
Columns Response::shapes_on(const Body& body, const Member& member) const {
  if (kind_ == Kind::polarizability)
    return coordinates_of(body.points(), body.dimension(), member.modes.centroid());
  if (kind_ == Kind::mobility) return member.modes.duals_on(body);
  const Columns modes = member.modes.on(body);
  return kind_ == Kind::added_mass ? normal_parts(body, modes) : modes;
}

BoundaryData Response::data_on(const Boundary& boundary, const Columns& stimuli) const {
  const Index components = problem_.source_kernel(boundary.dimension()).signature.rows;
  BoundaryData data{Columns::zeros(boundary.nodes() * components, stimuli.count)};
  if (problem_.floating || problem_.mixed()) data.fluxes = data.values;
  const Regions regions(boundary_, problem_);
  for (std::size_t b = 0; b < members_.size(); ++b) {
    const std::optional<Member>& member = members_[b];
    if (!member || regions.beside(b).part != 0) continue;
    const Body& body = boundary.bodies()[b];
    const Index row = boundary.nodes_of(b).first * components;
    if (problem_.mixed()) {
      write_combinations(coordinates_of(body.points(), body.dimension()), stimuli, 0,
                         data.values.row(row));
      write_combinations(coordinates_of(body.normals(), body.dimension()), stimuli, 0,
                         data.fluxes.row(row));
    } else {
      write_combinations(shapes_on(body, *member), stimuli, member->first,
                         (kind_ == Kind::mobility ? data.fluxes : data.values).row(row));
    }
  }
  return data;
}

// Each matrix is symmetric because its moments take the same shapes as its data.
Moments Response::moments_for(const Columns& stimuli) const {
  Moments moments{size(), [this](const Body& body, std::size_t b) -> Moments::Weights {
                    const std::optional<Member>& member = members_[b];
                    if (!member) return {};
                    Columns shapes = shapes_on(body, *member);
                    if (kind_ == Kind::added_mass || kind_ == Kind::mobility) {
                      shapes.values = scaled(-1, std::move(shapes.values));
                      return {.first = member->first, .dipoles = shapes};
                    }
                    return {member->first, shapes,
                            kind_ == Kind::polarizability
                                ? coordinates_of(body.normals(), body.dimension())
                                : Columns()};
                  }};
  // A body may slide through an ideal fluid, so that counts against the mass that it displaces.
  moments.least_sizes.resize(stimuli.count);
  for (std::size_t b = 0; kind_ == Kind::added_mass && b < members_.size(); ++b) {
    const std::optional<Member>& member = members_[b];
    if (!member) continue;
    const std::vector<double> speeds =
        stimuli.rows_in({member->first, member->first + block_size_}).largest_sizes();
    for (Index c = 0; c < stimuli.count; ++c)
      moments.least_sizes[c] =
          std::max(moments.least_sizes[c], boundary_.bodies()[b].enclosed() * speeds[c]);
  }
  return moments;
}

Solution Response::fields(const Columns& stimuli, const Request& request, const Goal& goal,
                          Index node_limit) const {
  const Index together =
      std::max<Index>(kMostDataValues / (boundary_.dimension() * boundary_.nodes()), 1);
  HeadStart head_start;
  Solution all;
  for (Index k = 0; k < ceil_div(stimuli.count, together); ++k) {
    const Range columns = piece_of({0, stimuli.count}, together, k);
    const Columns own = rescaled(stimuli.columns_in(columns));
    const auto formula = [&](const Boundary& on) { return data_on(on, own); };
    Request asked = request;
    if (asked.quantity == Request::Quantity::moments) asked.moments = moments_for(own);
    const Solution found = solve(boundary_, problem_, {formula(boundary_), formula}, asked, goal,
                                 node_limit, &head_start);
    if (k == 0)
      all = {.values = Columns::zeros(found.values.rows(), stimuli.count),
             .density = {},
             .report = found.report};
    all.values.set_columns(columns.first, found.values);
    all.budgets.insert(all.budgets.end(), found.budgets.begin(), found.budgets.end());
  }
  return all;
}

Solution Response::times(const Columns& stimuli, const Goal& goal, Index node_limit) const {
  Solution found = fields(stimuli, {.quantity = Request::Quantity::moments}, goal, node_limit);
  found.values = rescaled(std::move(found.values));
  return found;
}

}  // namespace zq
