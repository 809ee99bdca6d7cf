#pragma once

#include "support/types.h"

// Polynomials in the lattice coordinates (u, v), written as trigonometric polynomials.
//
// With D = EG - F^2, A = sqrt(E / sqrt D) and B = F / sqrt D, the point
//   z = v / A + i (A u + B v / A)
// has |z|^2 = Q(u, v) / sqrt D, and integer (u, v) give a lattice of unit area. A real homogeneous
// polynomial of degree 2n is |z|^2n times the sum over |h| <= n of c_h e^(2 i h arg z), where
// c_-h is the conjugate of c_h. It is stored as c_0, ..., c_n.
namespace zq {

template <class T>
struct Harmonic {
  T re;
  T im;
};

/// The product, as complex numbers.
template <class T>
Harmonic<T> times(const Harmonic<T>& a, const Harmonic<T>& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/// A quadratic form as its two harmonics.
template <class T>
struct Quadratic {
  T mean;
  Harmonic<T> wave;
};

/// u^2, uv and v^2.
template <class T>
struct QuadraticMonomials {
  Quadratic<T> uu;
  Quadratic<T> uv;
  Quadratic<T> vv;
};

/// From `height` = A^2 and `shear` = B.
template <class T>
ZQ_GENERIC QuadraticMonomials<T> quadratic_monomials(const T& height, const T& shear) {
  const T quarter = T(0.25) / height;
  const T square = shear * shear;
  return {{(square + T(1)) * (quarter + quarter),
           {(square - T(1)) * quarter, (shear + shear) * quarter}},
          {shear * T(-0.5), {shear * T(-0.25), T(-0.25)}},
          {height * T(0.5), {height * T(0.25), T(0)}}};
}

/// product = factor times the polynomial of degree 2n. With Real, factor.wave.im is taken as 0.
template <bool Real = false, class T>
ZQ_GENERIC void multiply(const Harmonic<T>* polynomial, int n, const Quadratic<T>& factor,
                         Harmonic<T>* product) {
  const Harmonic<T> zero{T(0), T(0)};
  Harmonic<T> below = n > 0 ? Harmonic<T>{polynomial[1].re, -polynomial[1].im} : zero;
  Harmonic<T> here = polynomial[0];
  for (int h = 0; h <= n + 1; ++h) {
    const Harmonic<T> above = h < n ? polynomial[h + 1] : zero;
    Harmonic<T> sum{factor.mean * here.re + factor.wave.re * (below.re + above.re),
                    factor.mean * here.im + factor.wave.re * (below.im + above.im)};
    if constexpr (!Real) {
      sum.re += factor.wave.im * (above.im - below.im);
      sum.im += factor.wave.im * (below.re - above.re);
    }
    product[h] = sum;
    below = here;
    here = above;
  }
}

/// The number of harmonics in the table of all monomials of degree 2n.
constexpr int monomial_table_size(int n) { return (2 * n + 1) * (n + 1); }

/// From the table of u^(2n-l) v^l, l = 0, ..., 2n, to the table of degree 2n + 2.
template <class T>
ZQ_GENERIC void raise_monomials(const Harmonic<T>* table, int n, const QuadraticMonomials<T>& by,
                                Harmonic<T>* raised) {
  const Index from = n + 1;
  const Index to = n + 2;
  multiply(table, n, by.uu, raised);
  multiply(table, n, by.uv, raised + to);
  for (int l = 0; l <= 2 * n; ++l)
    multiply<true>(table + l * from, n, by.vv, raised + (l + 2) * to);
}

/// The lattice sum of a polynomial of degree 2n, given those of its harmonics (harmonic_sums.h).
template <class T, class Value>
ZQ_GENERIC Value lattice_sum(const Harmonic<T>* polynomial, int n, const Harmonic<Value>* sums) {
  Value cosines = polynomial[0].re * sums[0].re;
  auto sines = Value(0);
  for (int h = 1; h <= n; ++h) {
    cosines += polynomial[h].re * sums[h].re;
    sines += polynomial[h].im * sums[h].im;
  }
  return cosines - sines;
}

}  // namespace zq
