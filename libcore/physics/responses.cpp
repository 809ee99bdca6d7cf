#include "physics/responses.h"

#include "accuracy/sizes.h"
#include "geometry/symmetry/periods.h"
#include "solve/boundary_data.h"
#include "solve/solved_batch.h"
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

/// A flow ends at a wall.
void require_substrate(Kind kind, const Problem& problem, Condition given) {
  if (kind == Kind::capacitance || kind == Kind::polarizability || given == problem.condition)
    return;
  throw InputError("the {} takes only {} {}", response_names()[static_cast<int>(kind)],
                   Setting::substrate, condition_names()[static_cast<int>(problem.condition)]);
}

Problem problem_for(Kind kind, Problem problem, std::size_t bodies) {
  problem.pde = kind == Kind::resistance || kind == Kind::mobility ? Pde::stokes : Pde::laplace;
  problem.classical = false;
  problem.floating = kind == Kind::mobility || (kind == Kind::polarizability && !problem.mixed());
  if (kind == Kind::added_mass) {
    problem.condition = Condition::neumann;
    problem.formulation = "direct";
  }
  if (!problem.substrate || problem.mixed()) return problem;
  require_substrate(kind, problem, problem.substrate->condition);
  problem.take(std::vector(bodies, Material{problem.condition}));
  return problem;
}

[[noreturn]] void refuse_paradox(Kind kind) {
  throw InputError(
      "an unbounded fluid in the plane has no {}, since a force's flow grows without end (Stokes's "
      "paradox); put the bodies in a container, with {} interior",
      response_names()[static_cast<int>(kind)], Setting::side);
}

void require_response(const Boundary& boundary, Kind kind, const Problem& problem,
                      const Regions& regions, bool driven) {
  if (regions.each_with(1).empty())
    throw InputError("there is no body inside the container; join one to it, or leave out {}",
                     Setting::side);
  if (!problem.may_grow(boundary.dimension())) return;
  if (problem.pde == Pde::stokes && !driven) refuse_paradox(kind);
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

/// The weights of a vector field f for xx, xy, ... of the symmetric part of f v without its trace,
/// times a factor. So many columns of zeros come before them.
Columns strain_weights(const Columns& v, double factor, Index first) {
  const Index dimension = v.count;
  Columns weights = Columns::zeros(v.rows() * dimension, first + dimension * (dimension + 1) / 2);
  for (Index row = 0; row < weights.rows(); ++row) {
    const auto [node, c] = std::div(row, dimension);
    Complex* next = weights.row(row) + first;
    const auto part = [&, node = node, c = c](Index a, Index b) {
      return c == a ? v.row(node)[b] / 2.0 : 0;
    };
    for (Index i = 0; i < dimension; ++i) {
      for (Index j = i; j < dimension; ++j)
        *next++ = factor * (part(i, j) + part(j, i) -
                            (i == j ? v.row(node)[c] / static_cast<double>(dimension) : 0));
    }
  }
  return weights;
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

Response::Response(const Boundary& boundary, Kind kind, Problem given, Drive drive)
    : boundary_(without_periods(boundary)),
      kind_(kind),
      problem_(problem_for(kind, std::move(given), boundary.bodies().size())),
      drive_(std::move(drive)) {
  const Regions regions(boundary_, problem_);
  require_response(boundary_, kind, problem_, regions, !drive_.empty());
  drive_.check(boundary_, problem_);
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
  const bool dielectrics = kind_ == Kind::polarizability && !problem_.floating;
  if (problem_.floating || dielectrics) data.fluxes = data.values;
  const Regions regions(boundary_, problem_);
  for (std::size_t b = 0; b < members_.size(); ++b) {
    const std::optional<Member>& member = members_[b];
    if (!member || regions.beside(b).part != 0) continue;
    const Body& body = boundary.bodies()[b];
    const Index row = boundary.nodes_of(b).first * components;
    if (dielectrics) {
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

// A stresslet has as many components as there are rigid modes.
Index Response::results_a_body() const { return (drive_.empty() ? 1 : 2) * block_size_; }

double Response::stresslet_scale(std::size_t body) const {
  return 1 / (problem_.parameters.viscosity.value_or(1) * boundary_.bodies()[body].measure());
}

// A stresslet is what the far flow shows of the layers' first moments.
Moments::Weights Response::driven_weights(const Body& body, std::size_t number) const {
  const Member& member = members_[number].value();
  const double scale = -stresslet_scale(number);
  Moments::Weights weights{
      2 * member.first,
      strain_weights(coordinates_of(body.points(), body.dimension(), member.modes.centroid()),
                     scale, block_size_),
      strain_weights(coordinates_of(body.normals(), body.dimension()),
                     2 * problem_.parameters.viscosity.value_or(1) * scale, block_size_)};
  weights.dipoles.set_columns(0, {block_size_, scaled(-1, shapes_on(body, member).values)});
  return weights;
}

Columns Response::with_drive(const Columns& moments) const {
  Columns rows = moments;
  const Columns drifts = drive_.drifts(boundary_, {0, rows.count});
  const int dimension = boundary_.dimension();
  for (std::size_t b = 0; b < members_.size(); ++b) {
    const std::optional<Member>& member = members_[b];
    for (Index k = 0; member && k < results_a_body() * rows.count; ++k) {
      const auto [row, c] = std::div(k, rows.count);
      Complex& value = rows.row(2 * member->first + row)[c];
      value /= row < block_size_ ? member->modes.arm(row) : stresslet_scale(b);
      if (row < dimension) value += drifts.row(static_cast<Index>(b) * dimension + row)[c];
    }
  }
  return rows;
}

// Each matrix is symmetric because its moments take the same shapes as its data.
Moments Response::moments_for(const Columns& stimuli) const {
  Moments moments{size() / block_size_ * results_a_body(),
                  [this](const Body& body, std::size_t b) -> Moments::Weights {
                    const std::optional<Member>& member = members_[b];
                    if (!member) return {};
                    if (!drive_.empty()) return driven_weights(body, b);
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

Solution Response::in_batches(const Task& task, const Columns& stimuli) const {
  const Index together =
      std::max<Index>(kMostDataValues / (boundary_.dimension() * boundary_.nodes()), 1);
  HeadStart head_start;
  Solution all;
  for (Index k = 0; k < ceil_div(stimuli.count, together); ++k) {
    const Range columns = piece_of({0, stimuli.count}, together, k);
    const Columns own = rescaled(stimuli.columns_in(columns));
    const auto formula = [&](const Boundary& on) { return task.data(on, own, columns); };
    Request asked = task.request;
    if (drive_.flow) asked.added = drive_.flow->from_column(columns.first);
    if (asked.quantity == Request::Quantity::moments) asked.moments = moments_for(own);
    const Solution found = solve(boundary_, task.problem, {formula(boundary_), formula}, asked,
                                 task.goal, task.node_limit, &head_start);
    join_columns(all.values, stimuli.count, columns.first,
                 asked.unknown ? found.density : found.values);
    append(all.budgets, found.budgets);
    if (k == 0) all.report = found.report;
  }
  return all;
}

// Data at the nodes have an error of their own, so they have a solve of their own.
Solution Response::solved(const Task& task, const Columns& given) const {
  const bool loaded = largest_size(given.values) > 0;
  if (loaded && problem_.pde == Pde::stokes && problem_.may_grow(boundary_.dimension()))
    refuse_paradox(kind_);
  const Range all{0, drive_.columns(boundary_.dimension(), given.count)};
  const Columns stimuli = columns_or_copies(given, all);
  if (drive_.slip_at_nodes.values.empty()) return in_batches(task, stimuli);
  Request asked = task.request;
  if (asked.quantity == Request::Quantity::moments) asked.moments = moments_for(stimuli);
  const Regions regions(boundary_, problem_);
  Solution found = solve(boundary_, task.problem, {{drive_.given_slips(boundary_, regions, all)}},
                         asked, task.goal, task.node_limit);
  if (asked.unknown) found.values = std::move(found.density);
  if (!loaded && !drive_.flow) return found;
  const Solution rest = in_batches(task, stimuli);
  found.values.add(1, rest.values);
  const std::vector<double> sizes = found.values.largest_sizes();
  for (Index c = 0; c < all.last; ++c) {
    Budget& budget = found.budgets[c];
    budget.add(rest.budgets[c]);
    budget.size = std::min(sizes[c], budget.size + rest.budgets[c].size);
    budget.terms += rest.budgets[c].terms;
  }
  return found;
}

Solution Response::fields(const Columns& stimuli, const Request& request, const Goal& goal,
                          Index node_limit) const {
  const Regions regions(boundary_, problem_);
  const auto data = [&](const Boundary& on, const Columns& own, Range columns) {
    BoundaryData all = data_on(on, own);
    if (drive_.empty()) return all;
    all.values = drive_.disturbance(on, regions, drive_.drifts(boundary_, columns), columns);
    return all;
  };
  return solved({problem_, request, goal, node_limit, data}, stimuli);
}

// On a container, the unknown is the disturbance's traction.
Solution Response::tractions_of_loads(const Columns& loads, const Goal& goal,
                                      Index node_limit) const {
  Problem problem = problem_;
  problem.formulation =
      drive_.slip || !drive_.slip_at_nodes.values.empty() ? "slip-traction" : "traction";
  const Regions regions(boundary_, problem_);
  const Kernel single = problem_.source_kernel(boundary_.dimension());
  const auto data = [&](const Boundary& on, const Columns& own, Range columns) {
    BoundaryData all{.values = drive_.slips(on, regions, columns),
                     .fluxes = drive_.tractions(on, regions, 1, single, columns)};
    all.fluxes.add(-1, data_on(on, own).fluxes);
    return all;
  };
  Solution found = solved({problem, {.unknown = true}, goal, node_limit, data}, loads);
  found.values.add(1, drive_.tractions(boundary_, regions, -1, single, {0, found.values.count}));
  return found;
}

// Given motions have the tractions of the loads that they need.
Solution Response::tractions(const Columns& stimuli, const Goal& goal, Index node_limit) const {
  constexpr double kShareOfLoads = 0.25;
  if (kind_ == Kind::mobility) return tractions_of_loads(stimuli, goal, node_limit);
  Goal own = goal;
  own.tolerance = kShareOfLoads * goal.tolerance;
  const Solution loads = times(stimuli, own, node_limit);
  own.tolerance = (1 - kShareOfLoads) * goal.tolerance;
  Solution found = Response(boundary_, Kind::mobility, problem_)
                       .tractions_of_loads(loads.values, own, node_limit);
  for (std::size_t c = 0; c < found.budgets.size(); ++c) {
    Budget share = loads.budgets[c];
    share.scale_errors(share.size > 0 ? found.budgets[c].size / share.size : 0);
    found.budgets[c].add(share);
  }
  return found;
}

Solution Response::times(const Columns& stimuli, const Goal& goal, Index node_limit) const {
  Solution found = fields(stimuli, {.quantity = Request::Quantity::moments}, goal, node_limit);
  found.values = drive_.empty() ? rescaled(std::move(found.values)) : with_drive(found.values);
  return found;
}

}  // namespace zq
