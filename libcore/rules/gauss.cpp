#include "rules/gauss.h"

#include <cmath>
#include <map>
#include <mutex>

namespace zq {
namespace {

/// From here on, the asymptotic formula is exact to round-off.
constexpr Index kAsymptotic = 2000;

// With z the zero of J0, d = count + 1/2 and a = z / d, the angle is a + first(a) / d^2 +
// second(a) / d^4 (Bogaert, 2014). The weight is its sine times its derivative in k.
GaussNode from_bessel_zero(Index count, Index k) {
  const Extended start = (k + 0.75L) * kExtendedPi;
  Extended zero = start + 1 / (8 * start);
  for (int step = 0; step < 3; ++step) zero += j0l(zero) / j1l(zero);
  const Extended degree = count + 0.5L;
  const Extended a = zero / degree;
  const Extended small = 1 / (degree * degree);
  const Extended r = 1 / a;
  const Extended u = 1 / std::tan(a);
  const Extended v = 1 + u * u;
  const Extended first = (u - r) / 8;
  const Extended second = (6 * v * r + 25 * r * r * r - u * (31 * u * u + 33)) / 384;
  const Extended first_slope = (r * r - v) / 8;
  const Extended second_slope =
      (v * (93 * u * u + 33 - 6 * r * (2 * u + r)) - 75 * r * r * r * r) / 384;
  const Extended angle = a + small * (first + small * second);
  const Extended stretch = 1 + small * (first_slope + small * second_slope);
  return {static_cast<double>(angle), static_cast<double>(2 * std::sin(angle) * stretch /
                                                          (degree * zero * j1l(zero) * j1l(zero)))};
}

// The recurrence runs on differences of Legendre polynomials, which keeps small angles exact.
GaussNode by_newton(Index count, Extended angle) {
  for (;;) {
    const Extended drop = 2 * std::sin(angle / 2) * std::sin(angle / 2);
    Extended value = 1;
    Extended difference = 0;
    for (Index n = 0; n < count; ++n) {
      difference = (n * difference - (2 * n + 1) * drop * value) / (n + 1);
      value += difference;
    }
    const Extended slope = count * (difference - drop * value) / std::sin(angle);
    const Extended move = value / slope;
    angle -= move;
    if (std::abs(move) < 1e-16 * angle)
      return {static_cast<double>(angle), static_cast<double>(2 / (slope * slope))};
  }
}

}  // namespace

GaussNode gauss_node(Index count, Index k) {
  if (2 * k >= count) {
    const GaussNode mirror = gauss_node(count, count - 1 - k);
    return {static_cast<double>(kExtendedPi - mirror.angle), mirror.weight};
  }
  const GaussNode guess = from_bessel_zero(count, k);
  return count < kAsymptotic ? by_newton(count, guess.angle) : guess;
}

const std::vector<GaussNode>& gauss_nodes(Index count) {
  static std::mutex mutex;
  static std::map<Index, std::vector<GaussNode>> known;
  const std::lock_guard lock(mutex);
  std::vector<GaussNode>& nodes = known[count];
  for (Index k = std::ssize(nodes); k < count; ++k) nodes.push_back(gauss_node(count, k));
  return nodes;
}

const std::vector<UnitNode>& unit_gauss_rule(Index count) {
  constexpr std::size_t kMostNodes = 64;
  static std::array<std::once_flag, kMostNodes + 1> made;
  static std::array<std::vector<UnitNode>, kMostNodes + 1> rules;
  std::call_once(made.at(count), [count] {
    for (const GaussNode& node : gauss_nodes(count))
      rules[count].push_back({std::pow(std::sin(node.angle / 2), 2), node.weight / 2});
  });
  return rules[count];
}

}  // namespace zq
