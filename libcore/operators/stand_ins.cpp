#include "operators/stand_ins.h"

#include "correction/refined/locate.h"
#include "support/error.h"

namespace zq {
namespace {

/// In units of the first. The weights of heights that double add up to less than 8.
constexpr std::array kHeights{1.0, 2.0, 4.0, 8.0, 16.0};

void add_ray(const Chart::Foot& foot, double unit, double height, double share,
             std::vector<StandIn>& stand_ins) {
  for (const double own : kHeights) {
    StandIn stand_in{foot.point + own * unit * foot.normal, share, share};
    for (const double other : kHeights) {
      stand_in.weight *= other == own ? 1 : (height / unit - other) / (own - other);
      stand_in.last_term *=
          (other == kHeights.back() ? 1 : height / unit - other) / (other == own ? 1 : own - other);
    }
    stand_ins.push_back(stand_in);
  }
}

}  // namespace

std::vector<StandIn> stand_ins_for(const LocalRule& rule, const Vec3& target, int side,
                                   TileCache& cache) {
  for (std::size_t body = 0; body < rule.atlas().charts.size(); ++body) {
    const Accuracy& accuracy = rule.accuracy(body);
    const std::optional<Location> location =
        locate(rule.atlas().charts[body], accuracy, cache, target);
    if (!location || !location->foot) continue;
    // A power of the distance is no polynomial, and an odd one has no limit at all.
    if (rule.kernels()[0].signature.pde == Pde::none) {
      if (location->side != 0) continue;
      throw InputError(
          "it lies on the boundary, where {} has values at the nodes only; move it off, or leave "
          "out {}",
          rule.kernels()[0].name, Setting::targets);
    }
    // The field is analytic for a step or two. The polynomial's error is the product of the heights
    // over that length.
    const double unit = 0.45 * std::min(location->step, accuracy.length()) *
                        std::pow(accuracy.tolerance(), 1.0 / kHeights.size());
    const Chart::Foot& foot = *location->foot;
    if (std::abs(foot.height) >= unit) continue;
    std::vector<StandIn> stand_ins;
    const int from = location->side != 0 ? location->side : side;
    for (const int ray : {1, -1}) {
      if (from != -ray)
        add_ray(foot, ray * unit, location->side == 0 ? 0 : foot.height, from == 0 ? 0.5 : 1,
                stand_ins);
    }
    return stand_ins;
  }
  return {{target}};
}

}  // namespace zq
