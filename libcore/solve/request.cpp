#include "solve/request.h"

#include "solve/boundary_data.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/setting.h"

namespace zq {
namespace {

using Quantity = Request::Quantity;

/// For a gradient, each point comes once for each axis, with that axis as its normal.
Cloud seen_at(const Vectors& points, Quantity quantity, int dimension) {
  if (quantity != Quantity::gradient) return {points, {}};
  Cloud cloud;
  for (Index k = 0; k < points.size() * dimension; ++k) {
    Vec3 axis{};
    axis[k % dimension] = 1;
    cloud.points.push_back(points[k / dimension]);
    cloud.normals.push_back(axis);
  }
  return cloud;
}

double farthest_of(const Vectors& points) {
  double farthest = 0;
  for (Index k = 0; k < points.size(); ++k) farthest = std::max(farthest, length(points[k]));
  return farthest;
}

/// The region of each target, as far as the solution's formula depends on it.
std::vector<std::size_t> regions_of(const Request& request, const Boundary& boundary,
                                    const Regions& regions) {
  std::vector<std::size_t> found(request.size());
  if (regions.parts == 1 || request.distant()) return found;
  std::ranges::transform(regions.places_of(boundary, request.targets), found.begin(),
                         [](const Regions::Place& place) { return place.region.value_or(0); });
  return found;
}

}  // namespace

void Request::check(const Problem& problem, int dimension) const {
  if (quantity == Quantity::gradient && (problem.pde == Pde::stokes || problem.pde == Pde::maxwell))
    throw InputError("{} is for laplace and helmholtz", Setting::gradient);
  const bool radiates = has_waves(problem.pde) || (problem.pde == Pde::laplace && dimension == 3);
  if (quantity == Quantity::far_field && !(radiates && problem.side == Side::exterior))
    throw InputError(
        "{} is for the exterior, with helmholtz or maxwell, or on a surface with laplace",
        Setting::far_field);
}

int Request::components(const Problem& problem, int dimension) const {
  return quantity == Quantity::gradient ? dimension
                                        : problem.source_kernel(dimension).signature.rows;
}

Field Request::of_sources(const Boundary& boundary, const Problem& problem,
                          const PointSources& sources) const {
  const int dimension = boundary.dimension();
  const Regions regions(boundary, problem);
  const std::vector<PointSources> by_region = sources_by_region(boundary, problem, sources);
  std::vector<std::vector<Index>> places(regions.all.size());
  const std::vector<std::size_t> found = regions_of(*this, boundary, regions);
  for (Index k = 0; k < targets.size(); ++k) places[found[k]].push_back(k);
  Field all(targets.size() * components(problem, dimension));
  for (std::size_t r = 0; r < places.size(); ++r) {
    const PointSources& own = by_region[r];
    if (places[r].empty() || own.positions.empty()) continue;
    const Kernel kernel = make_kernel(problem.pde, "slp", dimension, regions.all[r].medium);
    const Cloud points = seen_at(targets.select(places[r]), quantity, dimension);
    const SharedIncident field = field_of_sources(own, problem, regions.all[r], dimension);
    const Columns values = quantity == Quantity::far_field
                               ? field->far(kernel, points.points, problem.magnetic)
                               : field->at(kernel, points, {0, 1}, problem.magnetic);
    place(scaled(problem.magnetic ? 1.0 / regions.all[r].impedance : 1.0, values.values), places[r],
          all);
  }
  return all;
}

std::vector<std::vector<Index>> Request::by_part(const Boundary& boundary,
                                                 const Regions& regions) const {
  std::vector<std::vector<Index>> places(regions.parts);
  const std::vector<std::size_t> found = regions_of(*this, boundary, regions);
  for (Index k = 0; k < size(); ++k) places[regions.all[found[k]].part].push_back(k);
  return places;
}

bool Request::looks_inside(const Boundary& boundary, const Problem& problem) const {
  return std::ssize(by_part(boundary, Regions(boundary, problem))[0]) < targets.size();
}

Evaluator::Evaluator(std::shared_ptr<const Atlas> atlas, const Situation& situation,
                     const Request& request, std::size_t part, const std::vector<Index>& targets)
    : atlas_(std::move(atlas)),
      quantity_(request.quantity),
      part_(part),
      places_{.points = seen_at(request.targets.select(targets), quantity_,
                                atlas_->boundary.dimension())},
      added_(situation.regions.outer(part) ? request.added : nullptr),
      medium_(situation.regions.medium_of(part)),
      magnetic_(situation.problem.magnetic),
      of_far_field_(request.of_far_field) {
  const Regions& regions = situation.regions;
  if (regions.plane) substrate_.emplace(situation.problem, atlas_->boundary.dimension());
  if (quantity_ == Quantity::moments) moments_.emplace(atlas_->boundary, request.moments);
  for (std::size_t body = 0; body < regions.borders.size(); ++body)
    places_.sides.push_back(regions.side_of(part, body) < 0 ? -1 : 1);
}

// A gradient is the layers' normal derivative along each axis.
Potential Evaluator::seen(Potential solution) const {
  if (quantity_ != Quantity::value) solution.constant = {};
  for (Kernel& kernel : solution.kernels) {
    if (quantity_ == Quantity::gradient) kernel = normal_derivative(kernel);
  }
  return solution;
}

Evaluation Evaluator::far_values(const FarField& field, Index first_column) const {
  const Vectors& directions = places_.points.points;
  if (of_far_field_) return of_far_field_(field, first_column);
  return field.with_budgets(far_field_over(substrate_, field, directions, {0, field.columns()}),
                            directions);
}

Evaluation Evaluator::values(const Potential& potential, const Densities& densities,
                             const Goal& goal, Index first_column) const {
  if (moments_) return moments_->evaluate(*atlas_, potential, first_column);
  Evaluation found = far()
                         ? far_values({*atlas_, potential, densities, goal.tolerance}, first_column)
                         : evaluate(atlas_, potential, densities, places_, goal);
  if (!added_) return found;
  const Kernel& layer = potential.kernels[0];
  const Kernel single = make_kernel(layer.signature.pde, "slp", layer.dimension, medium_);
  const Columns incident =
      far() ? added_->far(single, places_.points.points, magnetic_)
            : added_->at(single, places_.points, {first_column, first_column + potential.columns()},
                         magnetic_);
  found.values.add(1, incident);
  const double phase = std::abs(layer.wavenumber) * farthest_of(places_.points.points);
  const std::vector<double> terms = incident.largest_sizes();
  const std::vector<double> sizes = found.values.largest_sizes();
  for (std::size_t c = 0; c < found.budgets.size(); ++c) {
    Budget& budget = found.budgets[c];
    budget.size = sizes[c];
    budget.terms = std::max(budget.terms, terms[c]);
    budget.round_off += kTermRoundOff * terms[c] * (1 + phase);
  }
  return found;
}

std::vector<double> Evaluator::rough_sizes(const Potential& potential) const {
  if (moments_) return moments_->sums(potential).largest_sizes();
  if (!far()) return zq::rough_sizes(atlas_, potential, places_);
  const Boundary& boundary = atlas_->boundary;
  Potential strengths = potential;
  for (Columns& density : strengths.densities)
    density.values = weighted(std::move(density.values), boundary.weights());
  return far_sums(strengths, {boundary.points(), boundary.normals()}, places_.points.points)
      .largest_sizes();
}

std::vector<Sizes> Evaluator::sizes(const Atlas& charts, const Potential& potential) const {
  if (moments_) return moments_->sizes(charts, potential);
  return far() ? far_sizes(charts, atlas_->boundary, potential, places_.points.points)
               : Exposure(charts, places_, wavenumber_of(potential.kernels))
                     .sizes(atlas_->boundary, potential);
}

}  // namespace zq
