// What a numerator does at r = 0 is read from its Taylor series along a line of a curved boundary.
// The series comes from values on a circle of complex distances, where its terms do not cancel.
#include "kernels/numerator.h"

#include <optional>

#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

/// The first half of the terms holds every offset up to the limit, and the rest shows the noise.
constexpr int kCirclePoints = 64;
/// The unit of length is not known, so the circles have radii of 4^-30 to 4^30.
constexpr int kCircleScales = 30;
/// A series converges if its noise is below this share of its varying terms.
constexpr double kConverged = 1e-9;
/// A term counts if it is so many times the noise.
constexpr double kAboveNoise = 1e3;

using Variables = std::array<Complex, Numerator::kVariables>;

/// The target and a source at the arc length t along a circle, whose normal also twists on a
/// surface. No direction is special. `bend` is the curvature, and `turn` an angle about the z axis.
Variables pair_along(int dimension, Complex t, double bend, double turn = 0) {
  const double tilt = dimension == 3 ? 0.6 : 0;
  const double angle = 0.4 + turn;
  const Vec3 level{-std::sin(angle), std::cos(angle), 0};
  const Vec3 normal{std::cos(tilt) * std::cos(angle), std::cos(tilt) * std::sin(angle),
                    std::sin(tilt)};
  const Vec3 along = std::cos(1.7 * tilt) * level + std::sin(1.7 * tilt) * cross(normal, level);
  const Vec3 across = cross(normal, along);
  const Complex arc = bend * t;
  const Complex chord = 2.0 * std::sin(arc / 2.0) / bend;
  Variables values{};
  values[3] = chord;
  for (int c = 0; c < 3; ++c) {
    values[c] = chord * (std::sin(arc / 2.0) * normal[c] - std::cos(arc / 2.0) * along[c]);
    values[4 + c] = std::cos(tilt * arc) * (std::cos(arc) * normal[c] + std::sin(arc) * along[c]) +
                    std::sin(tilt * arc) * across[c];
    values[7 + c] = normal[c];
  }
  return values;
}

Complex value_at(const Formula& formula, const Variables& values) {
  Complex value;
  formula.evaluate_unchecked(values.data(), 1, &value);
  return value;
}

/// What one circle shows.
struct CircleSeries {
  bool constant = false;
  bool converges = false;
  /// Whether it changes with the sign of r, or under a turn about the z axis.
  bool odd = false;
  bool turned = false;
  int lowest_term = kCirclePoints;
};

CircleSeries series_on(const Formula& formula, int dimension, double radius, double at_zero) {
  // The boundary turns by so much over the radius.
  const double bend = 0.5 / radius;
  std::array<Complex, kCirclePoints> circle;
  std::array<Complex, kCirclePoints> values;
  double largest = 0;
  for (int k = 0; k < kCirclePoints; ++k) {
    circle[k] = std::polar(1.0, 2 * kPi * k / kCirclePoints);
    values[k] = value_at(formula, pair_along(dimension, radius * circle[k], bend));
    if (!std::isfinite(std::abs(values[k]))) return {};
    largest = std::max(largest, std::abs(values[k]));
  }
  std::array<double, kCirclePoints> terms{};
  double noise = std::numeric_limits<double>::epsilon() * largest;
  for (int n = 0; n < kCirclePoints; ++n) {
    Complex sum = 0;
    for (int k = 0; k < kCirclePoints; ++k)
      sum += values[k] * std::conj(circle[k * n % kCirclePoints]);
    sum /= kCirclePoints;
    terms[n] = std::abs(sum);
    if (n == 0) noise = std::max(noise, std::abs(sum - at_zero));
    if (2 * n >= kCirclePoints) noise = std::max(noise, terms[n]);
  }
  const double varying = *std::max_element(terms.begin() + 1, terms.end());
  Variables mirrored = pair_along(dimension, radius, bend);
  mirrored[3] = -mirrored[3];
  const auto differs = [&](const Variables& other) {
    return !(std::abs(value_at(formula, other) - values[0]) <= kAboveNoise * noise);
  };
  return {.constant = std::max(varying, noise) <= kConverged * largest,
          .converges = noise < kConverged * varying,
          .odd = differs(mirrored),
          .turned = differs(pair_along(dimension, radius, bend, 1)),
          .lowest_term =
              static_cast<int>(std::ranges::find_if(
                                   terms, [&](double term) { return term > kAboveNoise * noise; }) -
                               terms.begin())};
}

Vec3 real_parts(const Variables& values, int first) {
  return {values[first].real(), values[first + 1].real(), values[first + 2].real()};
}

}  // namespace

const std::vector<std::string>& Numerator::variables() {
  static const std::vector<std::string> names{"dx", "dy", "dz", "r",  "nx",
                                              "ny", "nz", "tx", "ty", "tz"};
  return names;
}

Numerator::Numerator(Formula formula, int dimension)
    : formula_(std::move(formula)), dimension_(dimension), vanishing_(2 * limits::kOffset) {
  if (formula_.components() != 1 || formula_.complex()) {
    throw InputError("{} must be one real number; give each component, or each part, its own run",
                     formula_.name);
  }
  const Vec3 normal = real_parts(pair_along(dimension, 0, 1), 7);
  const double at_zero = at({}, normal, normal);
  std::vector<CircleSeries> all;
  for (int scale = -kCircleScales; scale <= kCircleScales; ++scale)
    all.push_back(series_on(formula_, dimension, std::ldexp(1, 2 * scale), at_zero));
  if (!std::ranges::all_of(all, &CircleSeries::constant))
    std::erase_if(all, [](const CircleSeries& series) { return !series.converges; });
  if (all.empty()) {
    throw InputError(
        "{} is not smooth at r = 0, or loses its value there to round-off; leave each power of 1 / "
        "r to {}",
        formula_.name, Setting::power);
  }
  if (std::ranges::any_of(all, &CircleSeries::odd)) {
    throw InputError(
        "{} changes with the sign of r, so it is not smooth. Add two runs: one for its even part, "
        "and one for its odd part over r, with a {} lower by 1. For exp(-r) those are cosh(r) and "
        "-sinh(r)/r",
        formula_.name, Setting::power);
  }
  for (const CircleSeries& series : all) vanishing_ = std::min(vanishing_, series.lowest_term);
  turns_freely_ = std::ranges::none_of(all, &CircleSeries::turned);
}

bool Numerator::uses_source_normal() const {
  return formula_.uses("nx") || formula_.uses("ny") || formula_.uses("nz");
}

bool Numerator::uses_target_normal() const {
  return formula_.uses("tx") || formula_.uses("ty") || formula_.uses("tz");
}

double Numerator::at(const Vec3& d, const Vec3& target_normal, const Vec3& source_normal) const {
  std::array<double, kVariables> values{d[0], d[1], d[2], std::max(length(d), kLeastDistance)};
  std::ranges::copy(source_normal, values.begin() + 4);
  std::ranges::copy(target_normal, values.begin() + 7);
  double value = 0;
  formula_.evaluate(values.data(), 1, &value);
  return value;
}

// It may fall with the distance, or pass through 0 at any one.
double Numerator::size_within(double distance) const {
  constexpr int kHalvings = 8;
  double size = 0;
  for (int k = 0; k < kHalvings; ++k) {
    const Variables pair = pair_along(dimension_, std::ldexp(distance, -k), 1 / distance, k);
    size = std::fmax(size, std::abs(value_at(formula_, pair)));
  }
  return size;
}

}  // namespace zq
