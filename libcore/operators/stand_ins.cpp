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

/// Beside an edge, points are offsets from a corner, and have no round-off to balance. Their unit
/// is this share of the length over which the field is smooth, which leaves 6! / 300^6 = 1e-12 of
/// it.
constexpr std::array kEdgeHeights{1.0, 2.0, 3.0, 4.0, 5.0, 6.0};
constexpr double kEdgeUnit = 1.0 / 300;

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

/// The normal through the point of the boundary that is nearest to a target.
struct Ray {
  std::size_t body = 0;
  GradedTarget foot;
  Vec3 normal{};
  /// Of the target: as Location has it, and along the normal.
  int side = 0;
  double height = 0;
  /// Where the stand-ins lie.
  std::span<const double> heights{};
  double unit = 0;
  double noise = 1;
};

void add_stand_ins(const Ray& ray, double unit, double share, std::vector<StandIn>& stand_ins) {
  const double place = ray.side == 0 ? 0 : ray.height / unit;
  for (const double own : ray.heights) {
    StandIn stand_in{ray.foot, share, share, ray.noise};
    stand_in.target.lift = own * unit * ray.normal;
    stand_in.target.point.offset = ray.foot.point.offset + stand_in.target.lift;
    for (const double other : ray.heights) {
      stand_in.weight *= other == own ? 1 : (place - other) / (own - other);
      stand_in.last_term *=
          (other == ray.heights.back() ? 1 : place - other) / (other == own ? 1 : own - other);
    }
    stand_ins.push_back(stand_in);
  }
}

// The field is analytic for a step or two. The polynomial's error is the product of the heights
// over that length. The fitted height is for the few.
Ray ray_on_smooth_body(const LocalRule& rule, std::size_t body, const Location& location,
                       double room) {
  const ErrorModel& model = rule.model(body);
  const auto unit_for = [&](std::span<const double> each, double length, double tolerance) {
    const double share = tolerance * product_of(kFewHeights) / product_of(each);
    return std::min(
        fitted::kStandInHeight * length * std::pow(share, 1 / static_cast<double>(each.size())),
        kShareOfGap * room / each.back());
  };
  // Round-off grows like 1 / height for a double layer, and like its square for a finite part.
  const int power = derivatives_of(std::ranges::max(rule.kernels(), {}, derivatives_of));
  const auto noise_over_tolerance = [&](double unit) {
    return kPointRoundOff * std::pow(model.length() / unit, power) / model.tolerance();
  };
  const Chart::Foot& foot = location.foot.value();
  Ray ray{body, {.point = {foot.point}}, foot.normal, location.side, foot.height, kFewHeights};
  ray.unit = unit_for(kFewHeights, std::min(location.step, model.length()), model.tolerance());
  if (power > 0 && noise_over_tolerance(ray.unit) > 1) {
    const double length =
        model.smooth_length(rule.atlas().charts[body], location.step, kManyHeights.size());
    const double noise =
        std::max(noise_over_tolerance(unit_for(kManyHeights, length, model.tolerance())), 1.0);
    const double higher =
        unit_for(kManyHeights, length, model.tolerance() * std::pow(noise, kTowardBalance));
    if (higher > ray.unit)
      std::tie(ray.heights, ray.unit) = std::pair(std::span<const double>(kManyHeights), higher);
  }
  ray.noise = std::pow(model.length() / ray.unit, power);
  return ray;
}

Ray ray_on_edge(const GradedRule::Location& location, double room) {
  const GradedTarget& target = location.target;
  Ray ray{location.body, target, location.normal};
  ray.foot.point = location.foot;
  ray.height = std::copysign(length(target.lift), dot(target.lift, ray.normal));
  ray.side = location.on_it ? 0 : ray.height > 0 ? 1 : -1;
  ray.heights = kEdgeHeights;
  ray.unit = kEdgeUnit *
             std::clamp(std::min(room, location.room), kEdgeUnit * location.step, location.step);
  return ray;
}

/// Empty for a target that is far from all bodies, in steps of their finest grids there.
std::optional<Ray> ray_toward(const LocalRule& rule, const Vec3& target,
                              const std::optional<GradedRule::Location>& edge, TileCache& cache) {
  Location nearest{.foot = {}, .distance = std::numeric_limits<double>::infinity()};
  std::size_t body = 0;
  // To the next body, which the points must not reach.
  double room = nearest.distance;
  for (std::size_t k = 0; k < rule.atlas().charts.size(); ++k) {
    const Chart& chart = rule.atlas().charts[k];
    const std::optional<Location> location = locate(chart, rule.model(k), cache, target);
    if (!location) continue;
    room = std::min(room, std::max(location->distance, nearest.distance));
    if (location->distance < nearest.distance) std::tie(nearest, body) = std::pair(*location, k);
  }
  if (edge && length(edge->target.lift) < nearest.distance)
    return ray_on_edge(*edge, nearest.distance);
  if (!nearest.foot) return std::nullopt;
  return ray_on_smooth_body(rule, body, nearest,
                            edge ? std::min(room, length(edge->target.lift)) : room);
}

}  // namespace

std::vector<StandIn> stand_ins_for(const LocalRule& rule, const Places& places, Index place,
                                   TileCache& cache) {
  const Vec3 point = places.points.points[place];
  const std::optional<GradedRule::Location> edge = rule.locate_edge(point);
  GradedTarget target = edge ? edge->target : GradedTarget{.point = {point}};
  target.normal = places.points.normal(place);
  std::optional<Ray> ray = ray_toward(rule, point, edge, cache);
  if (!ray) return {{target}};
  if (places.on_boundary) ray->side = 0;
  // A power of the distance is no polynomial, and an odd one has no limit at all.
  const bool power = rule.kernels()[0].signature.pde == Pde::none;
  if (ray->side != 0 && (power || std::abs(ray->height) >= ray->unit)) return {{target}};
  if (power) {
    throw InputError(
        "it lies on the boundary, where {} has values at the nodes only; move it off, or leave "
        "out {}",
        rule.kernels()[0].name, Setting::targets);
  }
  ray->foot.normal = target.normal;
  std::vector<StandIn> stand_ins;
  const int from = places.sides.empty() ? ray->side : places.sides[ray->body];
  for (const int side : {1, -1}) {
    if (from != -side) add_stand_ins(*ray, side * ray->unit, from == 0 ? 0.5 : 1, stand_ins);
  }
  return stand_ins;
}

}  // namespace zq
