#include "solve/request.h"

#include "support/error.h"
#include "support/fields.h"
#include "support/setting.h"
#include "support/threads.h"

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

/// The sums of a single or a double layer's plane waves. The strengths include the weights.
Field far_sums(const Kernel& kernel, const Cloud& sources, const Field& strengths,
               const Vectors& directions) {
  const Complex ik = Complex(0, 1) * kernel.wavenumber;
  const Complex scale = kernel.dimension == 3
                            ? Complex(0.25 / kPi)
                            : std::polar(1.0, kPi / 4) / std::sqrt(8 * kPi * kernel.wavenumber);
  Field values(directions.size());
  parallel_for(directions.size(), [&](Index k) {
    Complex sum = 0;
    for (Index n = 0; n < sources.size(); ++n) {
      const double share =
          kernel.signature.source_normal ? dot(directions[k], sources.normals[n]) : 1;
      sum += std::exp(-ik * dot(directions[k], sources.points[n])) * share * strengths[n];
    }
    values[k] = (kernel.signature.source_normal ? -ik * scale : scale) * sum;
  });
  return values;
}

/// The smooth rule has twice the band that the densities need, so only round-off is left, and the
/// shape.
Evaluation far_field(const Atlas& atlas, const Potential& potential, const Vectors& directions) {
  const Boundary& boundary = atlas.boundary;
  Evaluation found{Field(directions.size()), {}};
  double terms = 0;
  for (std::size_t k = 0; k < potential.kernels.size(); ++k) {
    const Kernel& kernel = potential.kernels[k];
    const Field strengths = weighted(potential.densities[k], boundary.weights());
    found.values =
        plus(found.values, 1,
             far_sums(kernel, {boundary.points(), boundary.normals()}, strengths, directions));
    const double gain = kernel.signature.source_normal ? std::abs(kernel.wavenumber) : 1;
    for (const Complex strength : strengths) terms += gain * std::abs(strength) / (4 * kPi);
  }
  found.scale = std::max({largest_size(found.values), 1e-8 * terms, 1e-300});
  found.estimate.add(2e-15 * terms / found.scale, Estimate::Cause::cancellation);
  double shape = 0;
  for (const Chart& chart : atlas.charts)
    shape = std::max(shape, (chart.spectrum().aliased() + chart.body().samples().uncertainty) /
                                chart.thickness());
  found.estimate.add(shape, Estimate::Cause::shape);
  return found;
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
             ? far_sums(kernel, {sources.positions, {}}, sources.strengths, targets)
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
Densities Evaluator::densities_of(Potential potential) const {
  for (Kernel& kernel : potential.kernels) {
    if (quantity_ != Quantity::gradient) break;
    kernel = make_kernel(kernel.signature.pde, kernel.signature.source_normal ? "dlpn" : "slpn",
                         kernel.dimension, {kernel.wavenumber, {}, {}, {}});
  }
  return {atlas_->boundary, potential, std::nullopt};
}

Evaluation Evaluator::operator()(const Potential& potential,
                                 const AccuracySettings& settings) const {
  if (empty()) return {};
  if (quantity_ == Quantity::far_field) return far_field(*atlas_, potential, places_.points.points);
  return evaluate(atlas_, densities_of(potential),
                  quantity_ == Quantity::value ? potential.constant : Field(), places_, settings);
}

double Evaluator::unresolved(const Potential& potential, double negligible) const {
  const Densities densities = densities_of(potential);
  return quantity_ == Quantity::far_field
             ? largest_size(far_field(*atlas_, densities.errors(), places_.points.points).values)
             : effect_of_resolution(atlas_, densities, places_, negligible);
}

}  // namespace zq
