#include "correction/refined/refined_rule.h"

#include <numeric>

#include "correction/fixed/grid_checks.h"
#include "correction/fixed/zeta_rule.h"
#include "correction/numerators.h"
#include "correction/refined/row_sink.h"

namespace zq {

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

namespace {

Demand demand_of(const Atlas& atlas, const std::vector<Kernel>& kernels,
                 const Refinement& refinement) {
  const Complex wavenumber = wavenumber_of(kernels);
  Demand demand{refinement.tolerance, {}, refinement.extra_levels, refinement.densities != nullptr};
  check_wavelengths(atlas.boundary, wavenumber);
  for (const Chart& chart : atlas.charts) {
    demand.densities.push_back(refinement.densities
                                   ? (*refinement.densities)[demand.densities.size()]
                                   : expected_densities(chart, wavenumber, demand.tolerance));
    for (const Kernel& kernel : kernels)
      demand.densities.back().include(numerator_spectrum(chart.body(), kernel));
  }
  return demand;
}

}  // namespace

RefinedRule::RefinedRule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                         const ZetaChoice& choice, const Refinement& refinement)
    : atlas_(atlas_of(boundary)),
      demand_(demand_of(*atlas_, kernels, refinement)),
      rule_(atlas_, kernels, demand_,
            refinement.between_bodies ? std::nullopt : std::optional(choice)),
      basis_(boundary, demand_, refinement.densities != nullptr) {}

void RefinedRule::compute(Range nodes, RowBlock& block) const {
  block.divergence = {};
  block.kernels.resize(rule_.kernels().size());
  for (std::size_t k = 0; k < block.kernels.size(); ++k)
    block.kernels[k].reset(BlockShape::of(rule_.kernels()[k]), nodes);
  std::vector<Index> list(nodes.size());
  std::iota(list.begin(), list.end(), nodes.first);
  TileCache cache;
  RowSink sink(rule_, basis_, block);
  block.refined = std::ranges::count(rule_.correct_nodes(list, cache, sink), true,
                                     &LocalRule::Outcome::refined);
  check_finite(rule_.atlas().boundary, rule_.kernels(), block);
}

}  // namespace zq
