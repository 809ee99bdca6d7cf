#include "geometry/corners/edge.h"

#include <cmath>
#include <tuple>
#include <utility>

namespace zq {
namespace {

/// A Chebyshev polynomial of degree d turns about d times, and each turn gets this many chords.
constexpr Index kChordsADegree = 16;
/// Projections onto the tangent, each of which gains the height times the curvature.
constexpr int kProjections = 40;

/// A Chebyshev series and its derivative, by Clenshaw's recurrence.
std::array<Vec3, 2> series_at(const std::vector<Vec3>& series, double x) {
  std::array<Vec3, 2> value{};
  std::array<Vec3, 2> slope{};
  for (std::size_t k = series.size(); k-- > 0;) {
    const double twice = k == 0 ? 1 : 2;
    slope = {twice * (value[0] + x * slope[0]) - slope[1], slope[0]};
    value = {series[k] + twice * x * value[0] - value[1], value[0]};
  }
  return {value[0], slope[0]};
}

}  // namespace

Anchored Edge::point(Fraction at) const {
  const Vec3 aside = series_at(bulge, at.done - at.left)[0];
  if (at.done <= at.left) return {from, at.done * (to - from + at.left * aside)};
  return {to, at.left * (from - to + at.done * aside)};
}

Vec3 Edge::tangent(Fraction at) const {
  const auto [aside, slope] = series_at(bulge, at.done - at.left);
  return to - from + (at.left - at.done) * aside + 2 * at.done * at.left * slope;
}

Index Edge::chords() const { return straight() ? 1 : kChordsADegree * (std::ssize(bulge) + 1); }

Fraction Edge::chord_start(Index k) const {
  return Fraction::of(static_cast<double>(k) / static_cast<double>(chords()));
}

double Edge::rough_length() const {
  double sum = 0;
  for (Index k = 0; k < chords(); ++k)
    sum += length(point(chord_start(k + 1)) - point(chord_start(k)));
  return sum;
}

Probe Edge::probe(const Vec3& target) const {
  return [this, target](Fraction at) {
    return std::array{Anchored{target} - point(at), tangent(at)};
  };
}

// Moves are shortened until they lead nearer, since a distant target's projection may overshoot.
Fraction foot_of(const Probe& probe, Fraction start) {
  double share = 1;
  std::array here = probe(start);
  for (int k = 0; k < kProjections; ++k) {
    const auto& [gap, along] = here;
    const double move =
        std::clamp(share * dot(gap, along) / dot(along, along), -start.done, start.left);
    if (std::abs(move) <= std::numeric_limits<double>::epsilon() * std::min(start.done, start.left))
      break;
    Fraction next{start.done + move, start.left - move};
    (next.done <= next.left ? next.left : next.done) = 1 - std::min(next.done, next.left);
    if (const std::array there = probe(next); length(there[0]) <= length(gap)) {
      std::tie(start, here) = std::pair(next, there);
    } else {
      share /= 2;
    }
  }
  return start;
}

Fraction nearest_of(const Probe& probe, Index steps) {
  const auto gap = [&](Fraction at) { return length(probe(at)[0]); };
  const auto start = [&](Index k) {
    return Fraction::of(static_cast<double>(k) / static_cast<double>(steps));
  };
  Fraction best;
  double before = std::numeric_limits<double>::infinity();
  double own = gap(best);
  for (Index k = 0; k <= steps; ++k) {
    const double next = k < steps ? gap(start(k + 1)) : own;
    if (before >= own && next >= own) {
      if (const Fraction found = foot_of(probe, start(k)); gap(found) < gap(best)) best = found;
    }
    before = std::exchange(own, next);
  }
  return best;
}

}  // namespace zq
