#include "accuracy/far_field.h"

#include "accuracy/direction_rule.h"
#include "geometry/interpolation/fourier.h"
#include "operators/modes.h"
#include "summation/plane_waves.h"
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

/// Writes each column's far field toward one direction, from its sums.
void receive(const Kernel& kernel, const Emitted& emitted, const Complex* sums,
             const Components& toward, Complex factor, Columns& values, Index place) {
  const Complex rate = Complex(0, -1) * kernel.wavenumber;
  const Index rows = kernel.signature.rows;
  for (Index column = 0; column < values.count; ++column) {
    ChannelJets jets;
    for (Jet& jet : std::span(jets).first(emitted.channels)) {
      jet.value = *sums++;
      for (Index c = 0; c + 1 < emitted.numbers; ++c) jet.value += times(rate * toward[c], *sums++);
    }
    const Components result = kernel.signature.channels.receiver->receive({}, jets);
    for (Index i = 0; i < rows; ++i)
      values.row(place * rows + i)[column] = times(factor, result[i]);
  }
}

/// Some directions, with any imaginary parts, and their plane waves at some points.
struct Outgoing {
  Outgoing(const Kernel& kernel, const Vectors& points, const Vectors& directions,
           std::span<const double> imaginary, Range piece)
      : waves(plane_waves_at(points, Complex(0, -1) * kernel.wavenumber, directions, piece)) {
    const int up = kernel.dimension - 1;
    for (Index k = piece.first; k < piece.last; ++k) {
      toward.push_back(as_complex(directions[k]));
      if (imaginary.empty() || imaginary[k] == 0) continue;
      toward.back()[up].imag(imaginary[k]);
      for (Index n = 0; n < points.size(); ++n)
        waves.row(n)[k - piece.first] *=
            std::exp(kernel.wavenumber.real() * imaginary[k] * points.axis[up][n]);
    }
  }

  std::vector<Components> toward;
  Columns waves;
};

// The sums toward a direction's copies are a convolution over the sectors.
/// Toward each direction in turn, and all its copies. Any imaginary part must lie along the axis.
Columns far_sums_around(const Potential& strengths, const Symmetry& symmetry,
                        const Vectors& directions, std::span<const double> imaginary) {
  const Kernel& kernel = strengths.kernels[0];
  const Boundary& boundary = symmetry.boundary();
  const Complex rate = Complex(0, -1) * kernel.wavenumber;
  const Index order = symmetry.order();
  const Copies sectors = symmetry.sectors(every_body(boundary));
  const Emitted emitted(strengths, {boundary.points(), boundary.normals()});
  const std::vector<Columns> modes = modes_of(sectors, emitted.all);
  Vectors offsets;
  for (Index k = 0; k < boundary.nodes(); ++k)
    offsets.push_back(boundary.points()[sectors.rows(k % order)[k / order]] - symmetry.centre());
  Columns values =
      Columns::zeros(directions.size() * order * kernel.signature.rows, strengths.columns());
  parallel_pieces(directions.size(), kDirectionsAPiece, [&](Range piece) {
    auto [firsts, waves] = Outgoing(kernel, offsets, directions, imaginary, piece);
    Lists{waves.values, order, piece.size()}.synthesise();
    waves.count *= order;
    Field sums;
    for (Index m = 0; m < order; ++m)
      append(sums, transposed_product(waves.columns_in({m * piece.size(), (m + 1) * piece.size()}),
                                      modes[m])
                       .values);
    Lists{sums, order, piece.size() * emitted.all.count}.synthesise();
    for (Index k = 0; k < order * piece.size(); ++k) {
      const auto [copy, place] = std::div(k, piece.size());
      Components toward = as_complex(rotated(sectors.map(copy), directions[piece.first + place]));
      toward[2].imag(firsts[place][2].imag());
      receive(kernel, emitted, &sums[k * emitted.all.count], toward,
              channel_scale(kernel) * std::exp(rate * dot(toward, as_complex(symmetry.centre()))),
              values, (piece.first + place) * order + copy);
    }
  });
  return values;
}

/// The bodies on grids that are fine enough for their plane waves.
Boundary for_distant_waves(const Boundary& boundary, const Densities& densities, Complex wavenumber,
                           double tolerance) {
  std::vector<Body> bodies;
  for (const Body& own : boundary.bodies()) {
    const std::array factors = factors_for_distant_waves(own, densities.spectrum(bodies.size()),
                                                         wavenumber, kSmoothRuleShare * tolerance);
    const Size size{own.grid().nu * factors[0], own.grid().nv * factors[1]};
    bodies.push_back(factors[0] * factors[1] > 1 ? own.resampled(own.grid().resized(size)) : own);
  }
  return Boundary(std::move(bodies));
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

Columns far_sums(const Potential& strengths, const Cloud& sources, const Vectors& directions,
                 std::span<const double> imaginary) {
  const Kernel& kernel = strengths.kernels[0];
  const Emitted emitted(strengths, sources);
  Columns values = Columns::zeros(directions.size() * kernel.signature.rows, strengths.columns());
  parallel_pieces(directions.size(), kDirectionsAPiece, [&](Range piece) {
    const auto [toward, waves] = Outgoing(kernel, sources.points, directions, imaginary, piece);
    const Columns sums = transposed_product(waves, emitted.all);
    for (Index k = 0; k < piece.size(); ++k)
      receive(kernel, emitted, sums.row(k), toward[k], channel_scale(kernel), values,
              piece.first + k);
  });
  return values;
}

std::vector<Sizes> far_sizes(const Atlas& atlas, const Boundary& boundary,
                             const Potential& potential, const Vectors& directions) {
  const Complex wavenumber = potential.kernels[0].wavenumber;
  std::vector<Sizes> sizes(potential.columns());
  for (std::size_t b = 0; b < atlas.charts.size(); ++b) {
    const Chart& chart = atlas.charts[b];
    if (chart.body().window()) continue;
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
      tolerance_(tolerance),
      fine_(for_distant_waves(atlas.boundary.without_plane(), densities,
                              potential.kernels[0].wavenumber, tolerance)),
      sources_{fine_.points(), fine_.normals()},
      strengths_{potential.kernels, {potential.kernels.size(), Columns(potential.columns(), {})}} {
  for (const std::size_t b : every_body(fine_)) {
    const Body& body = fine_.bodies()[b];
    for (std::size_t k = 0; k < potential.kernels.size(); ++k)
      append(strengths_.densities[k].values,
             weighted(densities.bodies[b][k].on(body), body.weights()));
  }
  for (Columns& strength : strengths_.densities) strength.scale(densities.scales);
}

Columns FarField::toward(const Vectors& directions, Range columns,
                         std::span<const double> imaginary) const {
  if (columns.size() == strengths_.columns())
    return far_sums(strengths_, sources_, directions, imaginary);
  Potential some{strengths_.kernels, {}};
  for (const Columns& strength : strengths_.densities)
    some.densities.push_back(strength.columns_in(columns));
  return far_sums(some, sources_, directions, imaginary);
}

std::vector<double> FarField::inflows(std::size_t body) const {
  const Columns& charges = strengths_.densities.at(0);
  const Columns& dipoles = strengths_.densities.at(1);
  const Index parts = charges.rows() / fine_.nodes();
  std::vector<double> sums(columns());
  for (Index k = fine_.nodes_of(body).first * parts; k < fine_.nodes_of(body).last * parts; ++k) {
    for (Index c = 0; c < columns(); ++c)
      sums[c] +=
          (std::conj(dipoles.row(k)[c]) * charges.row(k)[c]).imag() / fine_.weights()[k / parts];
  }
  return sums;
}

Symmetry FarField::symmetry() const { return {fine_, kSmoothRuleShare * tolerance_}; }

Columns FarField::around(const Symmetry& symmetry, const Vectors& directions,
                         std::span<const double> imaginary) const {
  const Index order = symmetry.order();
  if (order == 1) return toward(directions, {0, columns()}, imaginary);
  std::vector<double> parts;
  for (std::size_t k = 0; k < imaginary.size(); k += order) parts.push_back(imaginary[k]);
  return far_sums_around(strengths_, symmetry, directions.select(every(order, directions.size())),
                         parts);
}

FarField::Pattern FarField::all_around(Index degree) const {
  const Symmetry symmetry = this->symmetry();
  const Index order = symmetry.order();
  const DirectionRule rule(fine_.dimension(), degree, symmetry.frame(), order);
  Pattern all;
  for (Index k = 0; k < rule.directions.size() * order; ++k) {
    all.directions.push_back(rotated(symmetry.turn(k % order), rule.directions[k / order]));
    all.weights.push_back(rule.weights[k / order] / static_cast<double>(order));
  }
  all.far = with_budgets(around(symmetry, all.directions), rule.directions);
  return all;
}

Evaluation FarField::with_budgets(Columns values, const Vectors& directions) const {
  Evaluation found{std::move(values), {}};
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
