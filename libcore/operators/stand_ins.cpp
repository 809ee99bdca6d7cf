#include "operators/stand_ins.h"

#include <numeric>
#include <tuple>

#include "correction/refined/fitted.h"
#include "correction/refined/locate.h"
#include "support/error.h"

namespace zq {
namespace {

/// In units of the first. The weights of heights that double add up to less than 8. Eight points
/// have weights of 32, but start far higher, where a finite part has far less round-off.
constexpr std::array kFewHeights{1.0, 2.0, 4.0, 8.0, 16.0};
constexpr std::array kManyHeights{1.0, 1.6, 2.56, 4.1, 6.55, 10.5, 16.8, 26.8};

/// What the rounding of the fine points makes of a finite part, at a height of the body's length.
constexpr double kPointRoundOff = 100 * std::numeric_limits<double>::epsilon();

/// The polynomial's error would balance that round-off if it grew by this power of their ratio: 4/5
/// for eight points. It goes three quarters of the way, so that a check still takes other heights.
constexpr double kTowardBalance = 0.6;

/// The last point goes at most this share of the way to another body, whose distance is known to
/// within a fifth.
constexpr double kShareOfGap = 0.7;

int derivatives_of(const Kernel& kernel) {
  const bool slope = std::ranges::any_of(
      kernel.terms, [](const Term& term) { return term.radial == Radial::slope; });
  return kernel.hypersingular() ? 2 : slope ? 1 : 0;
}

double product_of(std::span<const double> heights) {
  return std::accumulate(heights.begin(), heights.end(), 1.0, std::multiplies());
}

void add_ray(const Chart::Foot& foot, std::span<const double> heights, double unit, double height,
             double share, std::vector<StandIn>& stand_ins) {
  for (const double own : heights) {
    StandIn stand_in{foot.point + own * unit * foot.normal, share, share};
    for (const double other : heights) {
      stand_in.weight *= other == own ? 1 : (height / unit - other) / (own - other);
      stand_in.last_term *=
          (other == heights.back() ? 1 : height / unit - other) / (other == own ? 1 : own - other);
    }
    stand_ins.push_back(stand_in);
  }
}

}  // namespace

std::vector<StandIn> stand_ins_for(const LocalRule& rule, const Vec3& target, const Places& places,
                                   TileCache& cache) {
  Location nearest{.foot = {}, .distance = std::numeric_limits<double>::infinity()};
  std::size_t body = 0;
  // To the next body, which the points must not reach.
  double room = nearest.distance;
  for (std::size_t k = 0; k < rule.atlas().charts.size(); ++k) {
    const std::optional<Location> location =
        locate(rule.atlas().charts[k], rule.model(k), cache, target);
    if (!location) continue;
    room = std::min(room, std::max(location->distance, nearest.distance));
    if (location->distance < nearest.distance) std::tie(nearest, body) = std::pair(*location, k);
  }
  if (!nearest.foot) return {{target}};
  const Chart::Foot& foot = *nearest.foot;
  const int side = places.on_boundary ? 0 : nearest.side;
  // A power of the distance is no polynomial, and an odd one has no limit at all.
  if (rule.kernels()[0].signature.pde == Pde::none) {
    if (side != 0) return {{target}};
    throw InputError(
        "it lies on the boundary, where {} has values at the nodes only; move it off, or leave "
        "out {}",
        rule.kernels()[0].name, Setting::targets);
  }
  // The field is analytic for a step or two. The polynomial's error is the product of the heights
  // over that length. The fitted height is for the few.
  const ErrorModel& model = rule.model(body);
  const auto unit_for = [&](std::span<const double> each, double length, double tolerance) {
    const double share = tolerance * product_of(kFewHeights) / product_of(each);
    return std::min(
        fitted::kStandInHeight * length * std::pow(share, 1 / static_cast<double>(each.size())),
        kShareOfGap * room / each.back());
  };
  // Round-off grows like 1 / height for a double layer, and like its square for a finite part.
  // This is it over the tolerance.
  const int power = derivatives_of(std::ranges::max(rule.kernels(), {}, derivatives_of));
  const auto noise_at = [&](double unit) {
    return kPointRoundOff * std::pow(model.length() / unit, power) / model.tolerance();
  };
  std::span<const double> heights = kFewHeights;
  double unit = unit_for(heights, std::min(nearest.step, model.length()), model.tolerance());
  if (power > 0 && noise_at(unit) > 1) {
    const double length =
        model.smooth_length(rule.atlas().charts[body], nearest.step, kManyHeights.size());
    const double noise = std::max(noise_at(unit_for(kManyHeights, length, model.tolerance())), 1.0);
    const double higher =
        unit_for(kManyHeights, length, model.tolerance() * std::pow(noise, kTowardBalance));
    if (higher > unit)
      std::tie(heights, unit) = std::pair(std::span<const double>(kManyHeights), higher);
  }
  if (side != 0 && std::abs(foot.height) >= unit) return {{target}};
  std::vector<StandIn> stand_ins;
  const int from = places.sides.empty() ? side : places.sides[body];
  for (const int ray : {1, -1}) {
    if (from != -ray)
      add_ray(foot, heights, ray * unit, side == 0 ? 0 : foot.height, from == 0 ? 0.5 : 1,
              stand_ins);
  }
  for (StandIn& each : stand_ins) each.noise = std::pow(model.length() / unit, power);
  return stand_ins;
}

}  // namespace zq
