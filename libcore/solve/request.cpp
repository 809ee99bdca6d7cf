#include "solve/request.h"

#include "accuracy/far_field.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/setting.h"

namespace zq {
namespace {

using Quantity = Request::Quantity;

/// Each point once for each axis, with that axis as its normal.
Cloud along_axes(const Vectors& points, int dimension) {
  Cloud cloud;
  for (Index k = 0; k < points.size() * dimension; ++k) {
    Vec3 axis{};
    axis[k % dimension] = 1;
    cloud.points.push_back(points[k / dimension]);
    cloud.normals.push_back(axis);
  }
  return cloud;
}

}  // namespace

void Request::check(const Problem& problem, int dimension) const {
  if (quantity == Quantity::gradient && problem.pde == Pde::stokes)
    throw InputError("{} is for laplace and helmholtz", Setting::gradient);
  const bool radiates =
      problem.pde == Pde::helmholtz || (problem.pde == Pde::laplace && dimension == 3);
  if (quantity == Quantity::far_field && !(radiates && problem.side == Side::exterior))
    throw InputError("{} is for the exterior, with helmholtz, or on a surface with laplace",
                     Setting::far_field);
}

int Request::components(const Problem& problem, int dimension) const {
  return quantity == Quantity::gradient ? dimension
                                        : problem.source_kernel(dimension).signature.rows;
}

Field Request::of_sources(const Problem& problem, int dimension,
                          const PointSources& sources) const {
  const Kernel kernel =
      problem.kernel(quantity == Quantity::gradient ? "gradient" : "slp", dimension);
  return quantity == Quantity::far_field
             ? far_sums({{kernel}, {sources.strengths}}, {sources.positions, {}}, targets).values
             : source_field(kernel, sources, {targets, {}});
}

Evaluator::Evaluator(std::shared_ptr<const Atlas> atlas, const Regions& regions,
                     const Request& request)
    : atlas_(std::move(atlas)),
      quantity_(request.quantity),
      places_{.points = quantity_ == Quantity::gradient
                            ? along_axes(request.targets, atlas_->boundary.dimension())
                            : Cloud{request.targets, {}},
              .sides = regions.sides} {}

// A gradient is the layers' normal derivative along each axis.
Potential Evaluator::seen(Potential solution) const {
  if (quantity_ != Quantity::value) solution.constant = {};
  for (Kernel& kernel : solution.kernels) {
    if (quantity_ == Quantity::gradient) kernel = normal_derivative(kernel);
  }
  return solution;
}

Evaluation Evaluator::values(const Potential& potential, const Densities& densities,
                             const Goal& goal) const {
  return far() ? far_field(*atlas_, potential, densities, places_.points.points, goal.tolerance)
               : evaluate(atlas_, potential, densities, places_, goal);
}

std::vector<double> Evaluator::rough_sizes(const Potential& potential) const {
  if (!far()) return zq::rough_sizes(atlas_, potential, places_);
  const Boundary& boundary = atlas_->boundary;
  Potential strengths = potential;
  for (Columns& density : strengths.densities)
    density.values = weighted(std::move(density.values), boundary.weights());
  return far_sums(strengths, {boundary.points(), boundary.normals()}, places_.points.points)
      .largest_sizes();
}

std::vector<Sizes> Evaluator::sizes(const Atlas& charts, const Potential& potential) const {
  return far() ? far_sizes(charts, atlas_->boundary, potential, places_.points.points)
               : Exposure(charts, places_, wavenumber_of(potential.kernels))
                     .sizes(atlas_->boundary, potential);
}

std::vector<double> Evaluator::unresolved(const Potential& potential, const Densities& densities,
                                          const std::vector<double>& negligible) const {
  return far() ? rough_sizes(densities.errors())
               : effect_of_resolution(atlas_, potential, densities, places_, negligible);
}

}  // namespace zq
