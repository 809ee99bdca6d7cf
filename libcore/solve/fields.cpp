#include "solve/fields.h"

#include "accuracy/far_field.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/threads.h"

namespace zq {
namespace {

constexpr Index kTargetsAPiece = 256;

/// Of the currents p at the sources: E = (i / k) (k^2 + grad div) G p, or H = curl G p.
Field dipole_field(Complex k, const PointSources& sources, const Vectors& targets, bool magnetic) {
  const Complex ik = Complex(0, 1) * k;
  Field field(3 * targets.size());
  parallel_pieces(targets.size(), kTargetsAPiece, [&](Range piece) {
    for (Index n = 0; n < piece.size() * sources.positions.size(); ++n) {
      const auto [place, source] = std::div(n, sources.positions.size());
      const Vec3 d = targets[piece.first + place] - sources.positions[source];
      const double r = length(d);
      const Vec3 e = (1 / r) * d;
      const Complex* const p = &sources.strengths[3 * source];
      const Complex green = std::exp(ik * r) / (4 * kPi * r);
      const Complex near = (1.0 - ik * r) / (ik * r * r);
      const Complex along = e[0] * p[0] + e[1] * p[1] + e[2] * p[2];
      const Components around = cross(e, Components{p[0], p[1], p[2]});
      for (int c = 0; c < 3; ++c) {
        field[3 * (piece.first + place) + c] +=
            green * (magnetic ? (ik - 1 / r) * around[c]
                              : ik * (p[c] - e[c] * along) + near * (p[c] - 3 * e[c] * along));
      }
    }
  });
  return field;
}

}  // namespace

Field PointSources::net_strength() const {
  Field net(strengths.size() / positions.size());
  for (std::size_t k = 0; k < strengths.size(); ++k) net[k % net.size()] += strengths[k];
  return net;
}

Field source_field(const Kernel& kernel, const PointSources& sources, const Cloud& targets) {
  const KernelSum sum({kernel}, {{sources.positions, {}}, {}}, {targets, {}}, {Summation::direct});
  return sum.apply({&sources.strengths, 1});
}

void Incident::polarize(std::vector<Components> given) {
  // Up to the first share, a part along the wave may be the rounding of typed digits.
  constexpr double kRefusedShare = 1e-3;
  constexpr double kNotableShare = 1e-12;
  if (given.size() == 1) given.resize(directions.size(), given.front());
  if (std::ssize(given) != directions.size()) {
    throw InputError("{} has {} rows; give one for all waves, or one for each of the {}",
                     Setting::polarization, given.size(), directions.size());
  }
  double largest = 0;
  for (Index k = 0; k < directions.size(); ++k) {
    const Components whole = given[k];
    const double size = largest_size({whole.begin(), whole.end()});
    drop_normal_part(given[k].data(), 1, directions[k]);
    if (!(size > 0 && size <= limits::kLargestCoordinate))
      throw InputError("the {} of wave {} is zero, or overflows", Setting::polarization, k + 1);
    const double share =
        relative_error({given[k].begin(), given[k].end()}, {whole.begin(), whole.end()});
    if (share > kRefusedShare) {
      throw InputError("the {} of wave {} has a part along its direction; E must lie across that",
                       Setting::polarization, k + 1);
    }
    largest = std::max(largest, share);
  }
  if (largest > kNotableShare)
    warn("a share of {:.0e} of the {} lies along the wave's direction, and is dropped", largest,
         Setting::polarization);
  amplitudes = std::move(given);
}

Incident Incident::select(const std::vector<Index>& columns) const {
  if (directions.empty()) return *this;
  Incident some;
  for (const Index c : columns) {
    some.directions.push_back(directions[c]);
    if (!amplitudes.empty()) some.amplitudes.push_back(amplitudes[c]);
  }
  return some;
}

Columns Incident::at(const Kernel& single, const Cloud& targets, bool magnetic) const {
  const bool slope = !targets.normals.empty();
  const Index components = single.signature.rows;
  if (!sources.positions.empty()) {
    return single.signature.pde == Pde::maxwell
               ? dipole_field(single.wavenumber, sources, targets.points, magnetic)
               : source_field(slope ? normal_derivative(single) : single, sources, targets);
  }
  std::vector<Components> own = amplitudes;
  own.resize(directions.size(), {1});
  for (Index c = 0; magnetic && c < directions.size(); ++c) own[c] = cross(directions[c], own[c]);
  const Complex rate = Complex(0, 1) * single.wavenumber;
  Columns values = Columns::zeros(targets.size() * components, uniform ? 1 : directions.size());
  parallel_pieces(targets.size(), kTargetsAPiece, [&](Range piece) {
    for (Index k = piece.first; k < piece.last; ++k) {
      if (uniform) values.values[k] = -dot(*uniform, (slope ? targets.normals : targets.points)[k]);
      for (Index c = 0; c < directions.size(); ++c) {
        Complex wave = std::exp(rate * dot(directions[c], targets.points[k]));
        if (slope) wave *= rate * dot(directions[c], targets.normals[k]);
        for (Index i = 0; i < components; ++i)
          values.row(k * components + i)[c] = times(wave, own[c][i]);
      }
    }
  });
  return values;
}

// Far away, a dipole's E is i k times the part of its single layer that lies across the direction.
Columns Incident::far(const Kernel& single, const Vectors& toward, bool magnetic) const {
  Columns values = far_sums({{single}, {sources.strengths}}, {sources.positions, {}}, toward);
  for (Index k = 0; single.signature.pde == Pde::maxwell && k < toward.size(); ++k) {
    Complex* const own = values.row(3 * k);
    const Components field = cross(toward[k], Components{own[0], own[1], own[2]});
    const Components turned = magnetic ? field : cross(-1.0 * toward[k], field);
    for (int c = 0; c < 3; ++c) own[c] = Complex(0, 1) * single.wavenumber * turned[c];
  }
  return values;
}

}  // namespace zq
