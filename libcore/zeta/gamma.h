#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "support/error.h"
#include "zeta/precision.h"

// The gamma function, and g(a, x) = x^-a Gamma(a, x) for any a and Re x > 0.

namespace zq {
namespace gamma_parts {

template <class Scalar>
bool negligible(const Scalar& term, const Scalar& sum) {
  static const auto kEpsilonSquared = norm(std::numeric_limits<RealOf<Scalar>>::epsilon());
  return norm(term) <= kEpsilonSquared * norm(sum);
}

/// g(a, x) by Legendre's continued fraction, with Lentz's method. It is slow for small |x|.
template <class Scalar>
Scalar continued_fraction(const Scalar& a, const Scalar& x) {
  using Real = RealOf<Scalar>;
  const Real one = 1;
  const Real epsilon = std::numeric_limits<Real>::epsilon();
  Scalar denominator = x + one - a;
  Scalar forward = one / (epsilon * epsilon * epsilon);
  Scalar backward = one / denominator;
  Scalar value = backward;
  for (int k = 1; k < 10000; ++k) {
    const Scalar numerator = Real(k) * (a - Real(k));
    denominator += Real(2);
    backward = one / (denominator + numerator * backward);
    forward = denominator + numerator / forward;
    const Scalar change = forward * backward;
    value *= change;
    if (negligible<Scalar>(change - one, Scalar(4))) return exp(-x) * value;
  }
  throw NotReached("the incomplete gamma function did not converge");
}

/// x^-a Gamma(a) - g(a, x) = e^-x times the sum of x^k / (a (a + 1) ... (a + k)).
template <class Scalar>
Scalar lower_series(const Scalar& a, const Scalar& x) {
  using Real = RealOf<Scalar>;
  Scalar term = Real(1) / a;
  Scalar sum = term;
  for (int k = 1; !negligible(term, sum) || real(a) + k < 1; ++k) {
    term *= x / (a + Real(k));
    sum += term;
  }
  return exp(-x) * sum;
}

/// (e^(a t) - 1) / a, which is regular at a = 0.
template <class Scalar>
Scalar exponential_integral(const Scalar& a, const Scalar& t) {
  using Real = RealOf<Scalar>;
  if (abs(rounded(a * t)) >= 1) return (exp(a * t) - Real(1)) / a;
  Scalar sum = t;
  Scalar term = t;
  for (int k = 2; !negligible(term, sum); ++k) sum += term *= a * t / Real(k);
  return sum;
}

}  // namespace gamma_parts

/// 1 / Gamma(z), exactly 0 at the poles. Holds for |z| up to about 1500.
template <class Scalar>
Scalar reciprocal_gamma(Scalar z) {
  using Real = RealOf<Scalar>;
  Scalar rising(1);
  for (; real(z) < 20; z += Real(1)) rising *= z;
  if constexpr (kWide<Scalar>) {
    // The two incomplete functions add up to it. They cancel like e^(-pi |Im z| / 2).
    const Scalar x(abs(rounded(z)) + kBits<Scalar> / 16.0L);
    return rising * exp(-z * log(x)) /
           (gamma_parts::lower_series(z, x) + gamma_parts::continued_fraction(z, x));
  } else {
    // Stirling's series: B_2k / (2k (2k - 1)) from k = 8 down to 1.
    Scalar series = 0;
    for (const Extended coefficient : {-3617.0L / 122400, 1.0L / 156, -691.0L / 360360, 1.0L / 1188,
                                       -1.0L / 1680, 1.0L / 1260, -1.0L / 360, 1.0L / 12}) {
      series = series / (z * z) + coefficient;
    }
    return rising * exp(z - (z - 0.5L) * log(z) - series / z) / sqrt(2 * kExtendedPi);
  }
}

/// g(a, x) for one a and many x.
template <class Scalar>
class IncompleteGamma {
 public:
  /// Below this |x| a power series serves. It loses the digits of e^kSeriesRadius.
  static constexpr int kSeriesRadius = kWide<Scalar> ? kBits<Scalar> / 16 : 1;

  explicit IncompleteGamma(Scalar a) : a_(std::move(a)) {}

  Scalar operator()(const Scalar& x) {
    // The series saves wide numbers their divisions, but cancels where both a and x are complex.
    const bool by_series = (kWide<Scalar> || !clear_of_poles()) && abs(rounded(x)) < kSeriesRadius;
    return by_series ? near_zero(x) : away_from_zero(x);
  }

 private:
  using Real = RealOf<Scalar>;

  [[nodiscard]] bool clear_of_poles() const { return real(a_) > 0.25L || abs(imag(a_)) > 0.5L; }

  Scalar away_from_zero(const Scalar& x) {
    if (!clear_of_poles() || abs(rounded(x)) >= abs(rounded(a_)) + 1)
      return gamma_parts::continued_fraction(a_, x);
    if (!reciprocal_) reciprocal_ = reciprocal_gamma(a_);
    return exp(-a_ * log(x)) / *reciprocal_ - gamma_parts::lower_series(a_, x);
  }

  /// Gamma(a, R) plus the integral from x to R, term by term. With c_k = (-1)^k / (k! (a + k)),
  ///   g(a, x) = (R / x)^a (g(a, R) + sum of c_k R^k) - sum of c_k x^k.
  /// The k nearest to a pole is left out of both sums, and taken in a form that is regular there.
  Scalar near_zero(const Scalar& x) {
    if (coefficients_.empty()) prepare_series();
    const Scalar distance = log(Real(kSeriesRadius) / x);
    auto pole_term = gamma_parts::exponential_integral<Scalar>(a_ + Real(pole_), distance);
    for (int k = 1; k <= pole_; ++k) pole_term *= -x / Real(k);
    return exp(a_ * distance) * constant_ - series(x) + pole_term;
  }

  void prepare_series() {
    pole_ = static_cast<int>(std::max(0L, std::lround(-rounded(a_).real())));
    Real factor = 1;
    Extended log_term = 0;
    for (int k = 0; log_term > -kBits<Scalar>; ++k) {
      coefficients_.push_back(k == pole_ ? Scalar(0) : factor / (a_ + Real(k)));
      factor /= -(k + 1);
      log_term += std::log2(Extended(kSeriesRadius) / (k + 1));
    }
    constant_ = away_from_zero(Scalar(kSeriesRadius)) + series(Scalar(kSeriesRadius));
  }

  [[nodiscard]] Scalar series(const Scalar& x) const {
    Scalar sum(0);
    for (auto k = coefficients_.size(); k-- > 0;) sum = sum * x + coefficients_[k];
    return sum;
  }

  Scalar a_;
  Scalar constant_{};
  std::optional<Scalar> reciprocal_;
  std::vector<Scalar> coefficients_;
  int pole_ = 0;
};

/// g(a, x) less its part that is singular at x = 0. That is Gamma(a) x^-a, or for a = -m it is
/// -(-x)^m log(x) / m!.
template <class Scalar>
Scalar regular_gamma(const Scalar& a, const Scalar& x) {
  using Real = RealOf<Scalar>;
  // Up to here the series below lose at most a digit.
  constexpr int kSeriesReach = 2;
  const bool pole = imag(a) == 0 && real(a) <= 0 && real(a) == std::round(real(a));
  if (!pole && abs(x) < std::max<Real>(abs(a), kSeriesReach))
    return -gamma_parts::lower_series(a, x);
  if (!pole) return IncompleteGamma<Scalar>(a)(x) - exp(-a * log(x)) / reciprocal_gamma(a);
  const auto m = static_cast<int>(-real(a));
  Scalar power = 1;
  if (abs(x) >= kSeriesReach) {
    for (int k = 1; k <= m; ++k) power *= -x / Real(k);
    return IncompleteGamma<Scalar>(a)(x) + power * log(x);
  }
  Scalar sum = 0;
  Real digamma = -std::numbers::egamma_v<Real>;
  for (int k = 0; k <= m || !gamma_parts::negligible(power, sum); power *= -x / Real(++k)) {
    sum += k == m ? power * digamma : -power / Real(k - m);
    digamma += 1 / Real(k + 1);
  }
  return sum;
}

/// g(a + k, x) for k < count, from one evaluation and the recurrence x g(a + 1) = a g(a) + e^-x.
template <class Scalar>
class GammaLadder {
 public:
  GammaLadder(const Scalar& a, int count) : a_(a), values_(count) {
    seeds_.reserve(count);
    for (int k = 0; k < count; ++k) seeds_.emplace_back(a + Real(k));
  }

  /// The values hold until the next call.
  const std::vector<Scalar>& operator()(const Scalar& x) {
    // The recurrence is stable upward above a = -x and downward below it. The extra quarter keeps
    // the downward steps from dividing by a number near 0.
    const Index last = std::ssize(values_) - 1;
    const Index seed = std::clamp<Index>(std::lround(0.25L - rounded(x + a_).real()), 0, last);
    values_[seed] = seeds_[seed](x);
    if (last == 0) return values_;
    const Scalar decay = exp(-x);
    for (Index k = seed; k < last; ++k) values_[k + 1] = ((a_ + Real(k)) * values_[k] + decay) / x;
    for (Index k = seed; k > 0; --k) values_[k - 1] = (x * values_[k] - decay) / (a_ + Real(k - 1));
    return values_;
  }

 private:
  using Real = RealOf<Scalar>;

  Scalar a_;
  std::vector<Scalar> values_;
  std::vector<IncompleteGamma<Scalar>> seeds_;
};

}  // namespace zq
