#include "correction/refined/refined_rule.h"

#include <numeric>

#include "correction/refined/row_sink.h"
#include "correction/zeta/grid_checks.h"
#include "correction/zeta/zeta_rule.h"
#include "support/fields.h"

namespace zq {

Spectrum expected_densities(const Body& body, Complex wavenumber, double tolerance) {
  Spectrum spectrum;
  if (body.grid().periodic) {
    spectrum = spectrum_of(weighted(as_field(body.normals(), body.dimension()), body.areas()),
                           body.grid());
    spectrum.include(spectrum_of(Field(body.areas().begin(), body.areas().end()), body.grid()));
  }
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

Goal goal_for(const Boundary& boundary, Complex wavenumber, double tolerance) {
  Goal goal{tolerance, {}};
  for (const Body& body : boundary.bodies()) {
    check_wavelength(body, wavenumber);
    goal.densities.push_back(expected_densities(body, wavenumber, tolerance));
  }
  return goal;
}

}  // namespace

RefinedRule::RefinedRule(const Boundary& boundary, const std::vector<Kernel>& kernels,
                         const CorrectionSettings& settings)
    : rule_(std::make_shared<Atlas>(boundary), kernels,
            goal_for(boundary, wavenumber_of(kernels), settings.tolerance.value()),
            refined_settings(settings, boundary.dimension(), settings.tolerance.value())) {
  for (const Body& body : rule_.atlas().boundary.bodies()) {
    const int width = rule_.accuracy(bases_.size()).tolerance() > 1e-6 ? 12 : 16;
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
