#pragma once

#include <span>
#include <vector>

#include "zeta/gamma.h"
#include "zeta/lattice.h"

// With a = h - homogeneity / 2, b = 2h + 1 - a and any split point L in the right half-plane,
//   sum z^2h |z|^-2a = pi^a L^a / Gamma(a) (
//       sum z^2h [g(a, pi L |z|^2) + L^(-2h-1) g(b, pi |z|^2 / L)] - [h = 0] (1/a + 1/(L b)) ).

namespace zq {

/// The x = pi |z|^2 beyond which x^h e^(-decay x) is below 2^-bits of its peak.
inline Extended ewald_cutoff(int h, Extended decay, int bits) {
  const Extended peak = std::max<Extended>(h, 4);
  const Extended margin = bits * std::numbers::ln2_v<Extended> + 2;
  Extended x = peak + margin;
  for (int step = 0; step < 6; ++step) x = peak + margin + h * log(x / peak);
  return x / decay;
}

/// Fills `sums`, which holds the harmonics from `first` on. `split` has modulus 1.
template <class Scalar>
void ewald_sums(const Lattice& lattice, const Scalar& homogeneity, const Scalar& split, int first,
                std::span<Harmonic<Scalar>> sums) {
  using Real = RealOf<Scalar>;
  const Real& pi = pi_of<Real>();
  const int count = static_cast<int>(sums.size());
  const Scalar a = Real(first) - homogeneity / Real(2);
  const Scalar b = Real(first + 1) + homogeneity / Real(2);
  const Scalar unsplit = Real(1) / split;
  std::vector<Scalar> dual_scales{unsplit};
  for (int h = 1; h < first + count; ++h)
    dual_scales.push_back(dual_scales.back() * unsplit * unsplit);

  GammaLadder<Scalar> direct_ladder(a, count);
  GammaLadder<Scalar> dual_ladder(b, count);
  const Extended largest = ewald_cutoff(first + count - 1, rounded(split).real(), kBits<Scalar>);
  for (const Harmonic<Real>& z : lattice.points<Real>(largest / kExtendedPi)) {
    const Real x = pi * (z.re * z.re + z.im * z.im);
    const std::vector<Scalar>& direct = direct_ladder(x * split);
    const std::vector<Scalar>& dual =
        a == b && split == unsplit ? direct : dual_ladder(x * unsplit);
    const Harmonic<Real> square = times(z, z);
    Harmonic<Real> power{1, 0};
    for (int h = 0; h < first; ++h) power = times(power, square);
    for (int k = 0; k < count; ++k, power = times(power, square)) {
      const Scalar weight = direct[k] + dual_scales[first + k] * dual[k];
      sums[k].re += power.re * weight;
      sums[k].im += power.im * weight;
    }
  }

  for (int k = 0; k < count; ++k) {
    const Scalar exponent = a + Real(k);
    const Scalar scale = exp(exponent * log(pi * split));
    const Scalar factor = scale * reciprocal_gamma(exponent);
    if (first + k == 0) {
      sums[k].re = factor * (Real(2) * sums[k].re - unsplit / b) -
                   scale * reciprocal_gamma<Scalar>(exponent + Real(1));
    } else {
      sums[k] = {Real(4) * factor * sums[k].re, Real(4) * factor * sums[k].im};
    }
  }
}

/// The analytic continuations, for h = 0, ..., n, of the sums over the nonzero lattice points of
/// |z|^homogeneity cos(2 h arg z) and |z|^homogeneity sin(2 h arg z). Those with h > 0 are doubled,
/// to stand for -h as well. The only pole is at homogeneity -2.
template <class Scalar>
std::vector<Harmonic<Scalar>> harmonic_sums(const Lattice& lattice, const Scalar& homogeneity,
                                            int n) {
  std::vector<Harmonic<Scalar>> sums(n + 1);
  if constexpr (std::is_same_v<Scalar, ExtendedComplex>) {
    // On the real axis the terms cancel like e^(-pi |Im a| / 2), which only wide numbers can
    // afford. The split point moves toward the saddle of the larger gamma integral, where they
    // hardly do.
    for (int h = 0; h <= n; ++h) {
      const Extended larger = h + (1 + abs(homogeneity.real() + 1)) / 2;
      const Scalar split = std::polar<Extended>(1, std::atan2(-homogeneity.imag() / 2, larger + 4));
      ewald_sums<Scalar>(lattice, homogeneity, split, h, std::span(sums).subspan(h, 1));
    }
  } else {
    ewald_sums<Scalar>(lattice, homogeneity, Scalar(1), 0, sums);
  }
  return sums;
}

}  // namespace zq
