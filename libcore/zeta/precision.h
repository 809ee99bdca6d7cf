#pragma once

#include <cmath>
#include <limits>
#include <type_traits>

#include "support/types.h"

// The lattice sums are written once for a Scalar: Extended, one of the software floats of
// wide_sums.cpp, or a complex number of either.

namespace zq {

// Unqualified calls then find the function for any Scalar.
using std::abs, std::exp, std::imag, std::log, std::norm, std::real, std::sqrt;

template <class Scalar>
using RealOf = decltype(abs(std::declval<Scalar>()));

/// The bits in the significand.
template <class Scalar>
inline constexpr int kBits = std::numeric_limits<RealOf<Scalar>>::digits;

template <class Scalar>
inline constexpr bool kWide = !std::is_same_v<RealOf<Scalar>, Extended>;

template <class Scalar>
ExtendedComplex rounded(const Scalar& value) {
  return {static_cast<Extended>(real(value)), static_cast<Extended>(imag(value))};
}

template <class Scalar>
Scalar scalar_from(Complex value) {
  if constexpr (std::is_same_v<Scalar, RealOf<Scalar>>) {
    return value.real();
  } else {
    return {value.real(), value.imag()};
  }
}

template <class Real>
const Real& pi_of() {
  using std::atan;
  static const Real pi = 4 * atan(Real(1));
  return pi;
}

}  // namespace zq
