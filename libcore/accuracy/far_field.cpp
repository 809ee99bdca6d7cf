#include "accuracy/far_field.h"

#include "support/dense_algebra.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The smooth rule's bound must be this share of the tolerance, which leaves room for values that
/// are far smaller than their terms.
constexpr double kSmoothRuleShare = 1e-4;

/// The directions that a thread takes at a time.
constexpr Index kDirectionsAPiece = 16;
/// From so many numbers a source on, a product is worth loading the library for.
constexpr Index kWideProduct = 64;

Complex channel_scale(const Kernel& kernel) {
  return kernel.dimension == 3 ? Complex(0.25 / kPi)
                               : std::polar(1.0, kPi / 4) / std::sqrt(8 * kPi * kernel.wavenumber);
}

double far_scale(const Kernel& kernel) {
  return std::abs(channel_scale(kernel) * (kernel.signature.source_normal ? kernel.wavenumber : 1));
}

/// For each source, and in it for each column and channel: a charge, and then any dipole.
struct Emitted {
  Emitted(const Potential& strengths, const Cloud& sources) {
    for (const Kernel& kernel : strengths.kernels) {
      channels = std::max<Index>(channels, kernel.signature.channels.emitter->channels);
      if (kernel.signature.channels.emitter->dipoles) numbers = 1 + kernel.dimension;
    }
    all = Columns::zeros(sources.size(), strengths.columns() * channels * numbers);
    parallel_for(sources.size(), [&](Index n) {
      Complex* next = all.row(n);
      for (Index column = 0; column < strengths.columns(); ++column) {
        ChannelJets jets;
        for (std::size_t j = 0; j < strengths.kernels.size(); ++j) {
          const Signature& signature = strengths.kernels[j].signature;
          Components own{};
          for (Index c = 0; c < signature.columns; ++c)
            own[c] = strengths.densities[j].row(n * signature.columns + c)[column];
          signature.channels.emitter->emit({.normal = sources.normal(n)}, own, jets);
        }
        for (const Jet& jet : std::span(jets).first(channels)) {
          *next++ = jet.value;
          next = std::copy_n(jet.vector.begin(), numbers - 1, next);
        }
      }
    });
  }

  Index channels = 1;
  Index numbers = 1;
  Columns all;
};

/// For each direction, the sums with the real parts of its plane waves, and then with the
/// imaginary.
Columns wave_sums(const Columns& emitted, const Vectors& points, Complex rate,
                  const Vectors& directions, Range range) {
  const Index rows = 2 * range.size();
  Field waves(points.size() * range.size());
  for (Index k = 0; k < std::ssize(waves); ++k)
    waves[k] =
        std::exp(rate * dot(directions[range.first + k % range.size()], points[k / range.size()]));
  Columns sums = Columns::zeros(rows, emitted.count);
  const Index width = 2 * emitted.count;
  const auto* const a = reinterpret_cast<const double*>(waves.data());
  const auto* const b = reinterpret_cast<const double*>(emitted.row(0));
  auto* const c = reinterpret_cast<double*>(sums.row(0));
  if (width >= kWideProduct && has_dense_algebra()) {
    add_transposed_product(rows, width, points.size(), {a, rows}, {b, width}, {c, width});
    return sums;
  }
  for (Index n = 0; n < points.size(); ++n) {
    for (Index row = 0; row < rows; ++row) {
#pragma omp simd
      for (Index k = 0; k < width; ++k) c[row * width + k] += a[n * rows + row] * b[n * width + k];
    }
  }
  return sums;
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
  const Kernel& kernel = strengths.kernels[0];
  const Complex rate = Complex(0, -1) * kernel.wavenumber;
  const Complex scale = channel_scale(kernel);
  const Emitted emitted(strengths, sources);
  const Index rows = kernel.signature.rows;
  Columns values = Columns::zeros(directions.size() * rows, strengths.columns());
  parallel_pieces(directions.size(), kDirectionsAPiece, [&](Range piece) {
    const Columns sums = wave_sums(emitted.all, sources.points, rate, directions, piece);
    for (Index k = 0; k < piece.size() * values.count; ++k) {
      const auto [place, column] = std::div(k, values.count);
      const Vec3 direction = directions[piece.first + place];
      ChannelJets jets;
      for (Index n = 0; n < emitted.channels * emitted.numbers; ++n) {
        const Index at = column * emitted.channels * emitted.numbers + n;
        const Complex sum = sums.row(2 * place)[at] + times({0, 1}, sums.row(2 * place + 1)[at]);
        const auto [channel, number] = std::div(n, emitted.numbers);
        jets[channel].value += number == 0 ? sum : times(rate * direction[number - 1], sum);
      }
      const Components result = kernel.signature.channels.receiver->receive({}, jets);
      for (Index i = 0; i < rows; ++i)
        values.row((piece.first + place) * rows + i)[column] = scale * result[i];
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
        const double terms = largest[c] * measure * far_scale(potential.kernels[k]);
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

FarField::FarField(const Atlas& atlas, const Potential& potential, const Densities& densities,
                   double tolerance)
    : atlas_(atlas),
      potential_(potential),
      strengths_{potential.kernels, {potential.kernels.size(), Columns(potential.columns(), {})}} {
  for (std::size_t b = 0; b < atlas.charts.size(); ++b) {
    const Body& own = atlas.boundary.bodies()[b];
    const std::array factors = factors_for_distant_waves(
        own, densities.spectrum(b), potential.kernels[0].wavenumber, kSmoothRuleShare * tolerance);
    std::optional<Body> finer;
    if (factors[0] * factors[1] > 1) {
      finer = own.resampled(
          own.grid().resized({own.grid().nu * factors[0], own.grid().nv * factors[1]}));
    }
    const Body& body = finer ? *finer : own;
    for (Index node = 0; node < body.nodes(); ++node) {
      sources_.points.push_back(body.points()[node]);
      sources_.normals.push_back(body.normals()[node]);
    }
    for (std::size_t k = 0; k < potential.kernels.size(); ++k)
      append(strengths_.densities[k].values,
             weighted(densities.bodies[b][k].on(body), body.weights()));
  }
  for (Columns& strength : strengths_.densities) strength.scale(densities.scales);
}

Columns FarField::toward(const Vectors& directions, Range columns) const {
  if (columns.size() == strengths_.columns()) return far_sums(strengths_, sources_, directions);
  Potential some{strengths_.kernels, {}};
  for (const Columns& strength : strengths_.densities)
    some.densities.push_back(strength.columns_in(columns));
  return far_sums(some, sources_, directions);
}

Evaluation FarField::evaluate(const Vectors& directions) const {
  Evaluation found{toward(directions, {0, columns()}), {}};
  const std::vector<double> largest = found.values.largest_sizes();
  for (const Sizes& sizes : far_sizes(atlas_, atlas_.boundary, potential_, directions)) {
    found.budgets.push_back({.shape = sizes.shape,
                             .round_off = kTermRoundOff * sizes.largest_terms + sizes.coordinates,
                             .size = largest[found.budgets.size()],
                             .terms = sizes.terms});
  }
  return found;
}

}  // namespace zq
