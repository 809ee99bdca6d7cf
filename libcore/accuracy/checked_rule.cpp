#include "accuracy/checked_rule.h"

#include "accuracy/sample.h"
#include "accuracy/tightening.h"
#include "correction/fixed/grid_checks.h"
#include "correction/refined/refined_rule.h"
#include "geometry/bodies/sphere.h"
#include "geometry/corners/graded_grid.h"
#include "operators/corrected_sum.h"
#include "support/fields.h"

namespace zq {
namespace {

/// The goal's tolerance over that of the first rows, and over that of the values that judge them.
constexpr double kRowMargin = 10;
/// On an open patch the test density falls to exp(-36), which is round-off, at the edges.
constexpr double kPatchDecay = 144;

/// The middle of an edge starts a fortieth of its length from each corner.
constexpr double kMiddleTaper = 0.1;

double test_wave(const Grid& grid, Index node, int axis, double phase) {
  const auto count = static_cast<double>(cover_of(grid).steps(axis));
  const double waves = std::floor(count / kNodesAWave);
  const double place = static_cast<double>(axis == 0 ? node % grid.nu : node / grid.nu) / count;
  const double wave = std::cos(2 * kPi * waves * place + phase);
  if (!grid.sphere)
    return (1 + wave) *
           (grid.periodic ? 1 : std::exp(-kPatchDecay * (place - 0.5) * (place - 0.5)));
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

/// Rows beside corners take no tolerance, so they are only judged. Their test is a wave in space,
/// since the nodes' count is no smooth function there. A finite part's round-off grows without
/// bound toward a corner, so it is judged along the middles of the edges.
CheckedRule check_graded_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                              const Goal& goal) {
  const auto atlas = atlas_of(boundary);
  CheckedRule found{{refined_choice(goal.rule, 2, goal.tolerance),
                     Refinement{goal.tolerance / kRowMargin}, goal.observer},
                    {}};
  const double rate = std::min(2 * kPi / (kNodesAWave * boundary.longest_step()),
                               1 / bounding_ball(boundary.points()).radius);
  const std::vector<double> tapers = corner_tapers(boundary);
  for (const Kernel& kernel : kernels) {
    Field density;
    std::vector<Index> nodes;
    for (Index node = 0; node < boundary.nodes(); ++node) {
      if (!kernel.hypersingular() || tapers[node] > kMiddleTaper) nodes.push_back(node);
      const double phase = rate * dot(boundary.points()[node], Vec3{0.6, 0.8, 0});
      for (int c = 0; c < kernel.signature.columns; ++c)
        density.emplace_back(1 + std::cos(phase + c));
    }
    const Places all{.nodes = std::move(nodes)};
    const Places sample = all.select(sample_of(std::vector<double>(all.size())));
    Budget& budget =
        found.budgets.emplace_back(apply_kernel(atlas, kernel, density, sample, goal).budgets[0]);
    budget.data *= beyond_sample(sample.size(), all.size());
  }
  return found;
}

}  // namespace

CheckedRule check_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                       const Goal& goal) {
  // Lagrange interpolation on 16 nodes misses a wave by a fifth of sin(k / 2)^16.
  const double needed = kPi / std::asin(std::pow(5 * goal.tolerance, 1.0 / Basis::kMostWidth));
  for (const Body& body : boundary.bodies()) {
    const double nodes = check_wavelength(body, wavenumber_of(kernels));
    if (nodes < needed) goal.observer(FewNodesAWavelength{nodes, std::ceil(needed)});
  }
  if (boundary.has_corners()) return check_graded_rule(boundary, kernels, goal);
  const auto atlas = atlas_of(boundary);
  const Places sample{.nodes = sample_of(bends_of(boundary))};
  const auto rows_at_sample = [&](const std::vector<Kernel>& own, const CorrectionSettings& rule) {
    return CorrectedSum(boundary, own, {rule, {Summation::direct}}, sample.nodes);
  };
  CorrectionSettings settings{refined_choice(goal.rule, boundary.dimension(), goal.tolerance),
                              Refinement{goal.tolerance / kRowMargin}, goal.observer};
  settings.choice.adaptive = false;
  if (!goal.rule.order && boundary.dimension() == 3 && !boundary.has_sphere()) {
    // Two orders less cost half as much, where they too leave the rows short.
    CorrectionSettings lower = settings;
    lower.choice.order = lower.choice.order.value() - 2;
    if (std::ranges::all_of(kernels, [&](const Kernel& kernel) {
          return rows_at_sample({kernel}, lower).refined_rows() == 0;
        }))
      settings = lower;
  }
  std::vector<std::pair<Field, Evaluation>> tests;
  for (const Kernel& kernel : kernels) {
    const Potential potential{{kernel}, {test_density(boundary, kernel)}};
    tests.emplace_back(potential.densities[0].values,
                       evaluate(atlas, potential, Densities(boundary, potential, std::nullopt),
                                sample, {.tolerance = goal.tolerance / kRowMargin}));
  }
  return tightened(goal, goal.tolerance / kRowMargin, [&](double tolerance) {
    CheckedRule found{{settings.choice, Refinement{tolerance}, goal.observer}, {}};
    for (const auto& [density, exact] : tests) {
      const Columns values =
          rows_at_sample({kernels[found.budgets.size()]}, found.settings).apply(density);
      found.budgets.emplace_back(exact.budgets[0]).rule +=
          beyond_sample(sample.size(), boundary.nodes()) * differences(values, exact.values)[0];
    }
    return found;
  });
}

}  // namespace zq
