#include "accuracy/far_field.h"

#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The smooth rule's bound must be this share of the tolerance, which leaves room for values that
/// are far smaller than their terms.
constexpr double kSmoothRuleShare = 1e-4;

Complex far_scale(const Kernel& kernel) {
  const Complex scale = kernel.dimension == 3
                            ? Complex(0.25 / kPi)
                            : std::polar(1.0, kPi / 4) / std::sqrt(8 * kPi * kernel.wavenumber);
  return kernel.signature.source_normal ? Complex(0, -1) * kernel.wavenumber * scale : scale;
}

/// The integral over a body of the plane waves' size, in the direction where that is largest.
double weighted_measure(const Body& body, double decay, const Vectors& directions) {
  if (decay == 0) return body.measure();
  std::vector<double> sums(directions.size());
  parallel_for(directions.size(), [&](Index k) {
    for (Index n = 0; n < body.nodes(); ++n)
      sums[k] += body.weights()[n] * std::exp(decay * dot(directions[k], body.points()[n]));
  });
  return std::ranges::max(sums);
}

}  // namespace

Columns far_sums(const Potential& strengths, const Cloud& sources, const Vectors& directions) {
  const Complex rate = Complex(0, -1) * strengths.kernels[0].wavenumber;
  Columns values = Columns::zeros(directions.size(), strengths.columns());
  parallel_for(directions.size(), [&](Index k) {
    std::vector<Complex> scales;
    for (const Kernel& kernel : strengths.kernels) scales.push_back(far_scale(kernel));
    for (Index n = 0; n < sources.size(); ++n) {
      const Complex wave = std::exp(rate * dot(directions[k], sources.points[n]));
      for (std::size_t j = 0; j < scales.size(); ++j) {
        const double share = strengths.kernels[j].signature.source_normal
                                 ? dot(directions[k], sources.normals[n])
                                 : 1;
        const Complex factor = times(share * scales[j], wave);
        for (Index c = 0; c < values.count; ++c)
          values.row(k)[c] += times(factor, strengths.densities[j].row(n)[c]);
      }
    }
  });
  return values;
}

std::vector<Sizes> far_sizes(const Atlas& atlas, const Boundary& boundary,
                             const Potential& potential, const Vectors& directions) {
  const Complex wavenumber = potential.kernels[0].wavenumber;
  std::vector<Sizes> sizes(potential.columns());
  for (std::size_t b = 0; b < atlas.charts.size(); ++b) {
    const Chart& chart = atlas.charts[b];
    const double measure = weighted_measure(boundary.bodies()[b], wavenumber.imag(), directions);
    // Waves that leave in all directions add up over about one Fresnel zone of the body.
    const double zones =
        std::pow(std::abs(wavenumber) * chart.thickness(), (boundary.dimension() - 1) / 2.0);
    const double coherent = std::min(1.0, 1 / zones);
    const double moved = (chart.spectrum().aliased() + chart.body().samples().uncertainty) *
                         std::max(1 / chart.thickness(), std::abs(wavenumber));
    for (std::size_t k = 0; k < potential.kernels.size(); ++k) {
      const std::vector<double> largest =
          density_sizes(boundary, b, potential.densities[k], wavenumber.imag() == 0);
      for (std::size_t c = 0; c < sizes.size(); ++c) {
        const double terms = largest[c] * measure * std::abs(far_scale(potential.kernels[k]));
        sizes[c].terms += coherent * terms;
        sizes[c].largest_terms += terms;
        sizes[c].response += coherent * terms;
        sizes[c].shape += coherent * terms * moved;
        sizes[c].coordinates += terms * std::abs(wavenumber) * chart.round_off();
      }
    }
  }
  return sizes;
}

Evaluation far_field(const Atlas& atlas, const Potential& potential, const Densities& densities,
                     const Vectors& directions, double tolerance) {
  const Boundary& boundary = atlas.boundary;
  Evaluation found{Columns::zeros(directions.size(), potential.columns()), {}};
  for (std::size_t b = 0; b < boundary.bodies().size(); ++b) {
    const Body& own = boundary.bodies()[b];
    const std::array factors = factors_for_distant_waves(
        own, densities.spectrum(b), potential.kernels[0].wavenumber, kSmoothRuleShare * tolerance);
    std::optional<Body> finer;
    if (factors[0] * factors[1] > 1) {
      finer = own.resampled(
          own.grid().resized({own.grid().nu * factors[0], own.grid().nv * factors[1]}));
    }
    const Body& body = finer ? *finer : own;
    Potential strengths{potential.kernels, {}};
    for (const BodyData& density : densities.bodies[b])
      strengths.densities.emplace_back(potential.columns(),
                                       weighted(density.on(body), body.weights()));
    found.values.add(1, far_sums(strengths, {body.points(), body.normals()}, directions));
  }
  found.values.scale(densities.scales);
  const std::vector<double> largest = found.values.largest_sizes();
  for (const Sizes& sizes : far_sizes(atlas, boundary, potential, directions)) {
    found.budgets.push_back({.shape = sizes.shape,
                             .round_off = kTermRoundOff * sizes.largest_terms + sizes.coordinates,
                             .size = largest[found.budgets.size()],
                             .terms = sizes.terms});
  }
  return found;
}

}  // namespace zq
