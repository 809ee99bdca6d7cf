#include "rules/window.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "support/types.h"

namespace zq {
namespace {

using Polynomial = std::vector<Extended>;

/// Term n of I_0(b) is (b / 2)^2n / n!^2. From n = b on, each is less than a quarter of the last,
/// and this many more leave less than 1e-20 of the sum at any bandwidth.
constexpr int kExtraTerms = 20;

/// A change of the series below this is lost when it is rounded to double.
constexpr Extended kUnseenChange = 1e-17L;
/// A series of positive terms has this much rounding too.
constexpr Extended kPlainRounding = 1e-15L;

/// With z = 1 - t^2 and s = t x, the Bessel function's argument holds (1 - x^2) + x^2 z, so each
/// term of its series integrates to beta functions.
Polynomial exact_series(Extended power, Extended bandwidth) {
  const int terms = static_cast<int>(bandwidth) + kExtraTerms;
  Polynomial series(terms);
  Extended bessel = 1;
  for (int n = 0; n < terms; ++n) {
    // binomial(n, j) B(power / 2 + j, n - j + 1), from j = n down.
    Extended share = 1 / (power / 2 + n);
    for (int j = n; j >= 0; --j) {
      series[j] += bessel * share;
      if (j > 0) share *= j / (power / 2 + j - 1);
    }
    bessel *= bandwidth * bandwidth / (4 * (n + 1) * (n + 1));
  }
  const Extended first = series[0];
  for (Extended& term : series) term /= first;
  return series;
}

/// For each term of a series, the most that rounding a coefficient of 1 does to t^power z^k.
std::vector<double> roundings_of(std::size_t terms, double power) {
  std::vector<double> all(terms);
  for (std::size_t k = 0; k < terms; ++k) {
    const auto degree = static_cast<double>(k);
    const double peak = degree / (degree + power / 2);
    all[k] = std::numeric_limits<double>::epsilon() * std::pow(peak, degree) *
             std::pow(1 - peak, power / 2);
  }
  return all;
}

/// Lowers the degree with Chebyshev polynomials of [0, 1], for as long as that changes little. Each
/// step also makes the terms larger and of both signs, so that their rounding ends it too.
void economise(Polynomial& series, double power, Extended allowed) {
  const std::vector<double> roundings = roundings_of(series.size(), power);
  const Extended most_rounding = std::max(allowed, kPlainRounding);
  for (int n = static_cast<int>(series.size()) - 1; n > 0; --n) {
    allowed -= std::ldexp(std::abs(series[n]), 1 - 2 * n);
    if (allowed < 0) return;
    Polynomial lower(series.begin(), series.end() - 1);
    Extended term = series[n];
    for (int k = n - 1; k >= 0; --k) {
      term *= -Extended((k + 1) * (2 * k + 1)) / (2 * (n + k) * (n - k));
      lower[k] -= term;
      if (std::abs(lower[k]) * roundings[k] > most_rounding) return;
    }
    series = std::move(lower);
  }
}

}  // namespace

Window::Window(double window_power, double bandwidth) : power(window_power) {
  Polynomial exact = exact_series(power, bandwidth);
  // The window's own slope at t = 1 is power - 2 exact[1], which is far smaller than either. It
  // sets the window's error. By Markov's inequality, a change of the series moves that slope by
  // about the degree squared times as much, and the degree is below the bandwidth.
  const Extended slope = std::abs(power - 2 * exact[1]);
  economise(exact, power, std::max(slope / (bandwidth * bandwidth), kUnseenChange));
  series.assign(exact.begin(), exact.end());
  if (series.size() % 2 != 0) series.push_back(0);
}

}  // namespace zq
