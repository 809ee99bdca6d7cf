#include "accuracy/checked_rule.h"

#include "accuracy/sample.h"
#include "accuracy/tightening.h"
#include "correction/fixed/grid_checks.h"
#include "correction/offer.h"
#include "correction/refined/refined_rule.h"
#include "geometry/bodies/sphere.h"
#include "geometry/patches/patch_fields.h"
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

/// A constant plus the shortest wave along each axis that a matrix serves. Beside corners it is a
/// wave in space, since the nodes' count is no smooth function there.
Field test_density(const Boundary& boundary, const Kernel& kernel) {
  Field density;
  for (const Body& body : boundary.bodies()) {
    const Grid& grid = body.grid();
    const double mean_area = body.measure() / static_cast<double>(body.nodes());
    const double rate = std::min(2 * kPi / (kNodesAWave * body.longest_step()),
                                 1 / bounding_ball(body.points()).radius);
    for (Index node = 0; node < body.nodes(); ++node) {
      const auto wave = [&](int axis, double phase) { return test_wave(grid, node, axis, phase); };
      for (int c = 0; c < kernel.signature.columns; ++c) {
        const double value = wave(0, c + 1) * (grid.dimension == 3 ? wave(1, 2 * c + 1) : 1);
        // n x (anything smooth) is a tangential density that is smooth times the area.
        density.emplace_back(
            body.patches() ? 1 + std::cos(rate * dot(body.points()[node],
                                                     grid.dimension == 2 ? Vec3{0.6, 0.8, 0}
                                                                         : Vec3{0.36, 0.48, 0.8}) +
                                          c)
            : kernel.signature.tangential
                ? wave(0, 1) * wave(1, 1) * cross(body.normals()[node], Vec3{1, 2, 2})[c]
            : takes_area(kernel) ? value * mean_area / body.areas()[node]
                                 : value);
      }
    }
  }
  return density;
}

/// The nodes that bend most. A finite part's round-off grows without bound toward a corner, so it
/// is judged along the middles of the edges.
Places sample_for(const Boundary& boundary, const std::vector<Kernel>& kernels,
                  const ZetaChoice& rule) {
  const bool finite_part = std::ranges::any_of(kernels, &Kernel::hypersingular);
  const std::vector<double> tapers = edge_tapers(boundary);
  const std::vector<double> bends = bends_of(boundary);
  Places all;
  std::vector<double> suspicion;
  for (Index node = 0; node < boundary.nodes(); ++node) {
    if (finite_part && !tapers.empty() && tapers[node] <= kMiddleTaper) continue;
    all.nodes.push_back(node);
    suspicion.push_back(bends[node]);
  }
  return all.select(sample_of(suspicion, {}, needs_wide_sample(boundary, rule, kernels)));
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
  const auto atlas = atlas_of(boundary);
  const Places sample = sample_for(boundary, kernels, goal.rule);
  const double beyond = beyond_sample(sample.size(), boundary.nodes());
  const auto rows_at_sample = [&](const std::vector<Kernel>& own, const CorrectionSettings& rule) {
    return CorrectedSum(boundary, own, {rule, {Summation::direct}}, sample.nodes);
  };
  CorrectionSettings settings{refined_choice(goal.rule, boundary.dimension(), goal.tolerance),
                              Refinement{goal.tolerance / kRowMargin}, goal.observer};
  settings.choice.adaptive = false;
  if (!goal.rule.order && boundary.dimension() == 3 && RuleOffer(boundary).fixed) {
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
    const Densities densities(boundary, potential, std::nullopt);
    Evaluation exact =
        evaluate(atlas, potential, densities, sample, {.tolerance = goal.tolerance / kRowMargin});
    // Graded rows and their judge share their polynomials, and so the errors of those.
    if (RuleOffer(boundary).graded)
      exact.budgets[0].data =
          beyond * effect_of_resolution(atlas, potential, densities, sample, {0})[0];
    tests.emplace_back(potential.densities[0].values, std::move(exact));
  }
  return tightened(goal, goal.tolerance / kRowMargin, [&](double tolerance) {
    CheckedRule found{{settings.choice, Refinement{tolerance}, goal.observer}, {}};
    for (const auto& [density, exact] : tests) {
      const Columns values =
          rows_at_sample({kernels[found.budgets.size()]}, found.settings).apply(density);
      found.budgets.emplace_back(exact.budgets[0]).rule +=
          beyond * differences(values, exact.values)[0];
    }
    return found;
  });
}

}  // namespace zq
