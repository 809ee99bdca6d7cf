#include "zeta/gamma.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/error.h"

namespace zq {
namespace {

constexpr Extended kEpsilon = std::numeric_limits<Extended>::epsilon();
constexpr Extended kOne = 1;
constexpr Extended kHalf = 0.5L;

template <class Scalar>
bool negligible(Scalar term, Scalar sum) {
  return std::norm(term) <= kEpsilon * kEpsilon * std::norm(sum);
}

/// Legendre's continued fraction, by Lentz's method.
template <class Scalar>
Scalar by_continued_fraction(Scalar a, Scalar x) {
  Scalar denominator = x + kOne - a;
  Scalar forward = kOne / (kEpsilon * kEpsilon * kEpsilon);
  Scalar backward = kOne / denominator;
  Scalar value = backward;
  for (int k = 1; k < 10000; ++k) {
    const Scalar numerator = Extended(k) * (a - Extended(k));
    denominator += Extended(2);
    backward = kOne / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    const Scalar change = forward * backward;
    value *= change;
    if (negligible(change - kOne, Scalar(4))) return std::exp(-x) * value;
  }
  throw NotReached("the incomplete gamma function did not converge");
}

/// x^-a Gamma(a) - e^-x sum of x^k / (a (a + 1) ... (a + k)). It cancels near a = 0, -1, ...
template <class Scalar>
Scalar by_lower_series(Scalar a, Scalar x) {
  Scalar term = kOne / a;
  Scalar sum = term;
  for (int k = 1; !negligible(term, sum) || std::real(a) + k < 1; ++k) {
    term *= x / (a + Extended(k));
    sum += term;
  }
  return std::exp(-a * std::log(x)) / reciprocal_gamma(a) - std::exp(-x) * sum;
}

/// (e^z - 1) / z for |z| < 1.
template <class Scalar>
Scalar relative_exponential(Scalar z) {
  Scalar sum = 1;
  for (int k = 22; k > 1; --k) sum = kOne + sum * z / Extended(k);
  return sum;
}

/// Gamma(a, 1) plus the integral from x to 1, term by term: regular in a, for small |x|.
template <class Scalar>
Scalar by_integral_to_one(Scalar a, Scalar x) {
  const Scalar log_x = std::log(x);
  const Scalar scale = std::exp(-a * log_x);
  Scalar sum = scale * by_continued_fraction(a, Scalar(1));
  Scalar power = 1;
  Extended coefficient = 1;
  for (int k = 0; k < 30; ++k) {
    const Scalar exponent = a + Extended(k);
    sum += coefficient * (std::abs(exponent * log_x) < 1
                              ? -scale * log_x * relative_exponential(exponent * log_x)
                              : (scale - power) / exponent);
    power *= x;
    coefficient /= -(k + 1);
  }
  return sum;
}

}  // namespace

template <class Scalar>
Scalar reciprocal_gamma(Scalar z) {
  Scalar rising = 1;
  for (; std::real(z) < 20; z += kOne) rising *= z;
  // Stirling's series: B_2k / (2k (2k - 1)) from k = 8 down to 1.
  Scalar series = 0;
  for (const Extended coefficient : {-3617.0L / 122400, 1.0L / 156, -691.0L / 360360, 1.0L / 1188,
                                     -1.0L / 1680, 1.0L / 1260, -1.0L / 360, 1.0L / 12}) {
    series = series / (z * z) + coefficient;
  }
  return rising * std::exp(z - (z - kHalf) * std::log(z) - series / z) / std::sqrt(2 * kExtendedPi);
}

template <class Scalar>
Scalar scaled_incomplete_gamma(Scalar a, Scalar x) {
  const bool clear_of_poles = std::real(a) > 0.25L || std::abs(std::imag(a)) > kHalf;
  const Extended size = std::abs(x);
  if (clear_of_poles && size < std::abs(a) + kOne) return by_lower_series(a, x);
  return size < kOne ? by_integral_to_one(a, x) : by_continued_fraction(a, x);
}

template <class Scalar>
void incomplete_gamma_ladder(Scalar a, Scalar x, std::span<Scalar> values) {
  // The recurrence is stable upward above a = -x and downward below it. The extra quarter keeps
  // the downward steps from dividing by a number near 0.
  const Index last = std::ssize(values) - 1;
  const Index seed = std::clamp<Index>(std::lround(std::real(-x - a) + 0.25L), 0, last);
  values[seed] = scaled_incomplete_gamma(a + Extended(seed), x);
  if (last == 0) return;
  const Scalar decay = std::exp(-x);
  for (Index k = seed; k < last; ++k) values[k + 1] = ((a + Extended(k)) * values[k] + decay) / x;
  for (Index k = seed; k > 0; --k) values[k - 1] = (x * values[k] - decay) / (a + Extended(k - 1));
}

template Extended reciprocal_gamma(Extended);
template ExtendedComplex reciprocal_gamma(ExtendedComplex);
template Extended scaled_incomplete_gamma(Extended, Extended);
template ExtendedComplex scaled_incomplete_gamma(ExtendedComplex, ExtendedComplex);
template void incomplete_gamma_ladder(Extended, Extended, std::span<Extended>);
template void incomplete_gamma_ladder(ExtendedComplex, ExtendedComplex, std::span<ExtendedComplex>);

}  // namespace zq
