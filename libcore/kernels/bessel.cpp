#include "kernels/bessel.h"

#include <cmath>
#include "support/columns.h"

namespace zq {
namespace {

constexpr Complex kI(0, 1);
constexpr double kSeriesRadius = 2;
constexpr Extended kEpsilon = std::numeric_limits<Extended>::epsilon();

struct Series {
  ExtendedComplex j0;
  ExtendedComplex j1;
  ExtendedComplex y0;
  ExtendedComplex y1;
};

/// The ascending series (DLMF 10.2.2 and 10.8.1).
Series ascending_series(ExtendedComplex z) {
  const ExtendedComplex half = z / 2.0L;
  const ExtendedComplex ratio = -half * half;
  // Each part of a sum starts within its first two terms, and may be as small as the second.
  const Extended negligible = std::norm(ratio) * kEpsilon * kEpsilon;
  ExtendedComplex term = 1;
  Extended digamma = -std::numbers::egamma_v<Extended>;
  Series sums;
  for (int k = 1; std::norm(term) > negligible; ++k) {
    const Extended inverse = 1.0L / k;
    sums.j0 += term;
    sums.j1 += term * inverse;
    sums.y0 += digamma * term;
    sums.y1 += (digamma + 0.5L * inverse) * inverse * term;
    term *= ratio * (inverse * inverse);
    digamma += inverse;
  }
  const ExtendedComplex logarithm = std::log(half);
  return {sums.j0, half * sums.j1, 2 / kExtendedPi * (logarithm * sums.j0 - sums.y0),
          2 / kExtendedPi * (half * (logarithm * sums.j1 - sums.y1) - 1.0L / z)};
}

/// The factors that Hankel's expansion approximates (DLMF 10.32.8 with t = s^2):
///   H_n(z) = sqrt(2 / (pi z)) e^(i (z - n pi/2 - pi/4)) factor_n(z),
/// by the trapezoidal rule. It needs |z| >= 2 in the upper half-plane and |z| >= 25 in the lower.
BesselPair hankel_factors(Complex z) {
  constexpr double kStep = 0.1875;
  static const std::array gaussian = [] {
    std::array<double, 36> values{};
    for (int k = 0; k < std::ssize(values); ++k) values[k] = std::exp(-(k * kStep) * (k * kStep));
    return values;
  }();
  const Complex rate = kI / (2.0 * z);
  BesselPair sums{0.5, 0};
  for (int k = static_cast<int>(gaussian.size()) - 1; k > 0; --k) {
    const double square = (k * kStep) * (k * kStep);
    // The real part of w is at least 1 in the upper half-plane and 0.1 in the lower, so this
    // formula for its root does not cancel.
    const Complex w = 1.0 + square * rate;
    const double size = std::sqrt(std::norm(w));
    const double real = std::sqrt((size + w.real()) / 2);
    const Complex root(real, w.imag() / (2 * real));
    sums.order0 += gaussian[k] / size * std::conj(root);
    sums.order1 += gaussian[k] * square * root;
  }
  const double scale = 2 * kStep * std::numbers::inv_sqrtpi;
  return {scale * sums.order0, 2 * scale * sums.order1};
}

/// From this degree down, the functions rise from below 1e-17 of their peak.
Index start_of_recurrence(double size, Index degree) {
  constexpr double kRunUp = 12;
  return std::lround(std::max(static_cast<double>(degree), size) + kRunUp * (1 + std::cbrt(size)));
}

/// Miller's recurrence, scaled so that J_0 + 2 sum (-i)^n J_n is e^(-iz).
BesselPair downward_recurrence(Complex z) {
  const Complex step = 2.0 / z;
  BesselPair last{1, 0};
  Complex sum = 0;
  for (Index n = start_of_recurrence(std::sqrt(std::norm(z)), 0); n > 0; --n) {
    sum += last.order0;
    sum = {sum.imag(), -sum.real()};
    last = {static_cast<double>(n) * times(step, last.order0) - last.order1, last.order0};
  }
  const Complex scale = std::exp(-kI * z) / (last.order0 + 2.0 * sum);
  return {scale * last.order0, scale * last.order1};
}

}  // namespace

BesselPair bessel_j(Complex z) {
  if (std::abs(z) < kSeriesRadius) {
    const Series series = ascending_series(z);
    return {Complex(series.j0), Complex(series.j1)};
  }
  if (std::abs(z) < 25) return downward_recurrence(z);
  if (z.real() < 0) {
    const BesselPair mirrored = bessel_j(-std::conj(z));
    return {std::conj(mirrored.order0), -std::conj(mirrored.order1)};
  }
  const Complex amplitude = 0.5 / std::sqrt(kPi * z);
  const Complex outgoing = amplitude * std::exp(kI * z) * Complex(1, -1);
  const Complex incoming = amplitude * std::exp(-kI * z) * Complex(1, 1);
  const BesselPair first = hankel_factors(z);
  const BesselPair second = hankel_factors(-z);
  return {outgoing * first.order0 + incoming * second.order0,
          kI * (incoming * second.order1 - outgoing * first.order1)};
}

BesselPair scaled_hankel(Complex z) {
  if (std::abs(z) < kSeriesRadius) {
    const Series series = ascending_series(z);
    const ExtendedComplex i(0, 1);
    const ExtendedComplex scale = std::exp(-i * ExtendedComplex(z));
    return {Complex(scale * (series.j0 + i * series.y0)),
            Complex(scale * (series.j1 + i * series.y1))};
  }
  const Complex amplitude = Complex(1, -1) / std::sqrt(kPi * z);
  const BesselPair factors = hankel_factors(z);
  return {amplitude * factors.order0, -kI * amplitude * factors.order1};
}

// Their ratios are stable downward. They start from the larger of the first two, since the other
// may be near a zero.
Field regular_bessels(int dimension, Complex z, Index degree) {
  Field values(degree + 1);
  values[0] = 1;
  if (z == 0.0) return values;
  Complex ratio = 0;
  for (Index n = start_of_recurrence(std::abs(z), degree); n > 0; --n) {
    ratio = z / (static_cast<double>(2 * n + dimension - 2) - z * ratio);
    if (n <= degree) values[n] = ratio;
  }
  const Complex sinc = std::sin(z) / z;
  const BesselPair first =
      dimension == 2 ? bessel_j(z) : BesselPair{sinc, (sinc - std::cos(z)) / z};
  values[0] = std::abs(ratio) < 1 ? first.order0 : first.order1 / ratio;
  for (Index n = 1; n <= degree; ++n) values[n] *= values[n - 1];
  return values;
}

}  // namespace zq
