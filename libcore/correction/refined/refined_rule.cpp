#include "correction/refined/refined_rule.h"

#include <numeric>

#include "correction/fixed/grid_checks.h"
#include "correction/fixed/zeta_rule.h"
#include "correction/refined/row_sink.h"

namespace zq {

namespace {

/// The densities that a matrix is made for: waves of kNodesAWave nodes, the kernels' own, and
/// whatever is as smooth as the shape's normal times its area.
Spectrum expected_densities(const Chart& chart, Complex wavenumber, double tolerance) {
  const Body& body = chart.body();
  Spectrum spectrum = chart.area_spectrum();
  for (int axis = 0; axis < body.grid().axes(); ++axis) {
    // No density is resolved whose spectrum falls more slowly than this.
    for (Band& band : spectrum.axes[axis])
      band.amplitude = std::min(band.amplitude, std::pow(tolerance, band.frequency / kPi));
    const double waves = std::abs(wavenumber.real()) * body.longest_step(axis);
    spectrum.axes[axis].push_back({std::clamp(waves, 2 * kPi / kNodesAWave, 2.5), 1});
  }
  return spectrum;
}

LocalRule local_rule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                     const CorrectionSettings& settings) {
  const bool known = settings.atlas && &settings.atlas->boundary.bodies() == &boundary.bodies();
  const auto atlas = known ? settings.atlas : std::make_shared<const Atlas>(boundary);
  const Complex wavenumber = wavenumber_of(kernels);
  Demand demand{settings.tolerance.value(), {}};
  for (const Chart& chart : atlas->charts) {
    check_wavelength(chart.body(), wavenumber);
    demand.densities.push_back(expected_densities(chart, wavenumber, demand.tolerance));
  }
  return {atlas, kernels, demand,
          refined_settings(settings, boundary.dimension(), demand.tolerance)};
}

}  // namespace

RefinedRule::RefinedRule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                         const CorrectionSettings& settings)
    : rule_(local_rule(boundary, kernels, settings)) {
  for (const Body& body : rule_.atlas().boundary.bodies()) {
    const int width = rule_.model(bases_.size()).tolerance() > 1e-6 ? 12 : 16;
    const Grid& grid = body.grid();
    bases_.push_back({Basis::lagrange(grid.nu, width, grid.periodic),
                      grid.sphere ? Basis::on_rings(grid, width)
                                  : Basis::lagrange(grid.nv, width, grid.periodic)});
  }
}

void RefinedRule::compute(Range nodes, RowBlock& block) const {
  block.divergence = {};
  block.kernels.resize(rule_.kernels().size());
  for (std::size_t k = 0; k < block.kernels.size(); ++k)
    block.kernels[k].reset(BlockShape::of(rule_.kernels()[k]), nodes);
  std::vector<Index> list(nodes.size());
  std::iota(list.begin(), list.end(), nodes.first);
  TileCache cache;
  RowSink sink(rule_, bases_, block);
  block.refined = std::ranges::count(rule_.correct_nodes(list, cache, sink), true,
                                     &LocalRule::Outcome::refined);
  check_finite(rule_.atlas().boundary, rule_.kernels(), block);
}

}  // namespace zq
