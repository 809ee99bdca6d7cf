#include "zeta/harmonic_sums.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "zeta/gamma.h"

// With a = h - homogeneity / 2, b = 2h + 1 - a and any split point L in the right half-plane,
//   sum z^2h |z|^-2a = pi^a L^a / Gamma(a) (
//       sum z^2h [g(a, pi L |z|^2) + L^(-2h-1) g(b, pi |z|^2 / L)] - [h = 0] (1/a + 1/(L b)) ).
namespace zq {
namespace {

/// The x = pi |z|^2 beyond which x^h e^(-decay x) is below e^-46 of its peak.
Extended cutoff(int h, Extended decay) {
  const Extended peak = std::max<Extended>(h, 4);
  Extended x = peak + 46;
  for (int step = 0; step < 6; ++step) x = peak + 46 + h * std::log(x / peak);
  return x / decay;
}

/// Fills `sums`, which holds the harmonics from `first` on. `split` has modulus 1.
template <class Scalar>
void ewald_sums(const Lattice& lattice, Scalar homogeneity, Scalar split, int first,
                std::span<Harmonic<Scalar>> sums) {
  const int count = static_cast<int>(sums.size());
  const Scalar a = Extended(first) - homogeneity / Extended(2);
  const Scalar b = Extended(first + 1) + homogeneity / Extended(2);
  const Scalar unsplit = Extended(1) / split;
  Scalar first_dual_scale = unsplit;
  for (int h = 0; h < first; ++h) first_dual_scale *= unsplit * unsplit;

  std::vector<Scalar> direct(count);
  std::vector<Scalar> dual(count);
  const Extended largest = cutoff(first + count - 1, std::real(split));
  for (const ExtendedComplex z : lattice.points(largest / kExtendedPi)) {
    const Extended x = kExtendedPi * std::norm(z);
    incomplete_gamma_ladder<Scalar>(a, x * split, direct);
    if (a == b && split == unsplit) {
      dual = direct;
    } else {
      incomplete_gamma_ladder<Scalar>(b, x * unsplit, dual);
    }
    ExtendedComplex power = std::pow(z * z, first);
    Scalar dual_scale = first_dual_scale;
    for (int k = 0; k < count; ++k) {
      const Scalar weight = direct[k] + dual_scale * dual[k];
      sums[k].re += power.real() * weight;
      sums[k].im += power.imag() * weight;
      power *= z * z;
      dual_scale *= unsplit * unsplit;
    }
  }

  for (int k = 0; k < count; ++k) {
    const Scalar exponent = a + Extended(k);
    const Scalar scale = std::exp(exponent * std::log(kExtendedPi * split));
    const Scalar factor = scale * reciprocal_gamma(exponent);
    if (first + k == 0) {
      sums[k].re = factor * (Extended(2) * sums[k].re - unsplit / b) -
                   scale * reciprocal_gamma(exponent + Extended(1));
    } else {
      sums[k] = {Extended(4) * factor * sums[k].re, Extended(4) * factor * sums[k].im};
    }
  }
}

}  // namespace

template <class Scalar>
std::vector<Harmonic<Scalar>> harmonic_sums(const Lattice& lattice, Scalar homogeneity, int n) {
  std::vector<Harmonic<Scalar>> sums(n + 1);
  if constexpr (std::is_same_v<Scalar, Extended>) {
    ewald_sums<Scalar>(lattice, homogeneity, 1, 0, sums);
  } else {
    // On the real axis the terms would cancel like e^(-pi |Im a| / 2). The split point moves
    // toward the saddle of the larger gamma integral, where they hardly cancel.
    for (int h = 0; h <= n; ++h) {
      const Extended larger = h + (1 + std::abs(homogeneity.real() + 1)) / 2;
      const Scalar split = std::polar<Extended>(1, std::atan2(-homogeneity.imag() / 2, larger + 4));
      ewald_sums<Scalar>(lattice, homogeneity, split, h, std::span(sums).subspan(h, 1));
    }
  }
  return sums;
}

template std::vector<Harmonic<Extended>> harmonic_sums(const Lattice&, Extended, int);
template std::vector<Harmonic<ExtendedComplex>> harmonic_sums(const Lattice&, ExtendedComplex, int);

}  // namespace zq
