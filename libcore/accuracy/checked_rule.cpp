#include "accuracy/checked_rule.h"

#include "correction/fixed/grid_checks.h"
#include "correction/refined/refined_rule.h"
#include "geometry/sphere.h"
#include "support/fields.h"

namespace zq {
namespace {

double test_wave(const Grid& grid, Index node, int axis, double phase) {
  const auto count = static_cast<double>(cover_of(grid).steps(axis));
  const double waves = std::floor(count / kNodesAWave);
  const double place = static_cast<double>(axis == 0 ? node % grid.nu : node / grid.nu) / count;
  const double wave = std::cos(2 * kPi * waves * place + phase);
  if (!grid.sphere)
    return (1 + wave) * (grid.periodic ? 1 : std::exp(-144 * (place - 0.5) * (place - 0.5)));
  const double colatitude = std::acos(direction_of(grid, node)[2]);
  return 1 +
         (axis == 0 ? wave * std::pow(std::sin(colatitude), waves) : std::cos(waves * colatitude));
}

/// A constant plus the shortest wave along each axis that a matrix serves.
Field test_density(const Boundary& boundary, const Kernel& kernel) {
  Field density;
  for (const Body& body : boundary.bodies()) {
    const Grid& grid = body.grid();
    const double mean_area = body.measure() / static_cast<double>(body.nodes());
    for (Index node = 0; node < body.nodes(); ++node) {
      const auto wave = [&](int axis, double phase) { return test_wave(grid, node, axis, phase); };
      for (int c = 0; c < kernel.signature.columns; ++c) {
        const double value = wave(0, c + 1) * (grid.dimension == 3 ? wave(1, 2 * c + 1) : 1);
        // n x (anything smooth) is a tangential density that is smooth times the area.
        density.emplace_back(kernel.signature.tangential
                                 ? wave(0, 1) * wave(1, 1) *
                                       cross(body.normals()[node], Vec3{1, 2, 2})[c]
                             : takes_area(kernel) ? value * mean_area / body.areas()[node]
                                                  : value);
      }
    }
  }
  return density;
}

}  // namespace

CheckedRule check_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                       const CorrectionSettings& settings, double tolerance) {
  // Lagrange interpolation on 16 nodes misses a wave by a fifth of sin(k / 2)^16.
  const double needed = kPi / std::asin(std::pow(5 * tolerance, 1.0 / 16));
  for (const Body& body : boundary.bodies()) {
    const double nodes = check_wavelength(body, wavenumber_of(kernels));
    if (nodes < needed) settings.observer(FewNodesAWavelength{nodes, std::ceil(needed)});
  }
  const auto atlas = std::make_shared<const Atlas>(boundary);
  const Places sample{.nodes = sample_of(bends_of(boundary))};
  CheckedRule found{refined_settings(settings, boundary.dimension(), tolerance), {}};
  found.settings.atlas = atlas;
  double pass = tolerance / 10;
  if (!settings.order && boundary.dimension() == 3 && !boundary.has_sphere()) {
    // Two orders less cost half as much, where they too leave the rows short.
    CorrectionSettings lower = found.settings;
    lower.order = lower.order.value() - 2;
    lower.tolerance = pass;
    if (CorrectedSum(boundary, kernels, {lower, {Summation::direct}}, sample.nodes)
            .refined_rows() == 0)
      found.settings = lower;
  }
  for (const Kernel& kernel : kernels) {
    const Potential potential{{kernel}, {test_density(boundary, kernel)}};
    const Evaluation exact = evaluate(atlas, Densities(boundary, potential, std::nullopt), {},
                                      sample, {.tolerance = tolerance / 10});
    Estimate estimate;
    for (int tries = 0; tries < 3; ++tries) {
      if (tries > 0) pass = std::max(pass * tolerance / (10 * estimate.error), kLeastTolerance);
      found.settings.tolerance = pass;
      const Field values =
          CorrectedSum(boundary, {kernel}, {found.settings, {Summation::direct}}, sample.nodes)
              .apply(potential.densities[0])
              .values;
      estimate = exact.estimate;
      estimate.add(kBeyondSample * largest_size(plus(values, -1, exact.values)) / exact.scale,
                   Estimate::Cause::quadrature);
      if (estimate.error <= tolerance || exact.estimate.error > tolerance ||
          pass == kLeastTolerance)
        break;
    }
    if (!(estimate.error <= found.estimate.error)) found.estimate = estimate;
  }
  return found;
}

}  // namespace zq
