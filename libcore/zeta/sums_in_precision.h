#pragma once

#include "zeta/harmonic_sums.h"
#include "zeta/polynomial_sums.h"

// polynomial_sums() in one precision.
//
// A polynomial's sum is a combination of harmonic sums. On a thin cell the shortest vector
// dominates all of those, and the combination cancels wherever the polynomial is small in that
// direction. The loss grows like the aspect to the power of the degree, so it is measured.

namespace zq {

/// L u^2 + 2 M u v + N v^2.
template <class Real>
Quadratic<Real> harmonics_of(const Form& form, const QuadraticMonomials<Real>& basis) {
  const auto combine = [&](const Real& uu, const Real& uv, const Real& vv) {
    return form.E * uu + 2 * uv * form.F + form.G * vv;
  };
  return {combine(basis.uu.mean, basis.uv.mean, basis.vv.mean),
          {combine(basis.uu.wave.re, basis.uv.wave.re, basis.vv.wave.re),
           combine(basis.uu.wave.im, basis.uv.wave.im, basis.vv.wave.im)}};
}

/// The sums of a table of polynomials of degree 2n. Raises `cancellation` to what they suffer.
template <class Real, class Scalar>
std::vector<ExtendedComplex> sum_table(const std::vector<Harmonic<Real>>& table, int n,
                                       const std::vector<Harmonic<Scalar>>& sums,
                                       Extended& cancellation) {
  const auto size = [](const auto& value) { return abs(real(value)) + abs(imag(value)); };
  std::vector<ExtendedComplex> values;
  Real largest = 0;
  Real terms = 0;
  for (std::size_t start = 0; start < table.size(); start += n + 1) {
    const Harmonic<Real>* const polynomial = &table[start];
    const Scalar value = lattice_sum(polynomial, n, sums.data());
    Real added = 0;
    for (int h = 0; h <= n; ++h)
      added += abs(polynomial[h].re) * size(sums[h].re) + abs(polynomial[h].im) * size(sums[h].im);
    values.push_back(rounded(value));
    largest = std::max<Real>(largest, size(value));
    terms = std::max(terms, added);
  }
  if (terms > 0) cancellation = std::max(cancellation, static_cast<Extended>(terms / largest));
  return values;
}

/// The cancellation that leaves 13 digits right.
template <class Scalar>
Extended affordable_cancellation(const SumRequest& request) {
  // The harmonic sums themselves are good to about 100 units of the last place.
  Extended allowed = std::ldexp(1e-15L, kBits<Scalar>);
  if (kWide<Scalar>)
    allowed *= exp(-IncompleteGamma<Scalar>::kSeriesRadius - kPi / 4 * abs(request.s.imag()));
  // A tiny s loses its last digits in degree - s, and the sums are proportional to it.
  const double size = abs(request.s);
  return request.degree > 0 && size > 0 ? allowed * std::min(1.0, 50 * size / request.degree)
                                        : allowed;
}

/// Nothing if this precision does not suffice.
template <class Scalar>
std::optional<PolynomialSums> try_sums(const Lattice& lattice, const SumRequest& request) {
  using Real = RealOf<Scalar>;
  const int highest = *std::max_element(request.degrees.begin(), request.degrees.end()) / 2;
  const auto sums = harmonic_sums<Scalar>(
      lattice, Real(request.degree) - scalar_from<Scalar>(request.s), highest);
  const QuadraticMonomials<Real> quadratics = lattice.monomials<Real>();

  PolynomialSums result;
  result.monomials.resize(highest + 1);
  result.powers.resize(highest + 1);
  Extended cancellation = 1;
  std::vector<Harmonic<Real>> monomials{{1, 0}};
  std::vector<Harmonic<Real>> power = monomials;
  std::vector<Harmonic<Real>> raised;
  for (int n = 0; n <= highest; ++n) {
    if (n > 0) {
      raised.resize(monomial_table_size(n));
      raise_monomials(monomials.data(), n - 1, quadratics, raised.data());
      monomials.swap(raised);
    }
    if (n > 0 && request.direction) {
      raised.resize(n + 1);
      multiply(power.data(), n - 1, harmonics_of(*request.direction, quadratics), raised.data());
      power.swap(raised);
    }
    if (!contains(request.degrees, 2 * n)) continue;
    result.monomials[n] = sum_table(monomials, n, sums, cancellation);
    if (request.direction) result.powers[n] = sum_table(power, n, sums, cancellation)[0];
  }
  if (cancellation > affordable_cancellation<Scalar>(request)) return std::nullopt;
  return result;
}

/// With 256 bits, and then with 1024.
std::optional<PolynomialSums> try_wide_sums(const Lattice& lattice, const SumRequest& request);

}  // namespace zq
