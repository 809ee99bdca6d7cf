#include "operators/graded_sum.h"

#include <cmath>

#include "support/progress.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Very near a curve, a value is extrapolated from so many heights, in equal steps. Their unit is
/// this share of the length over which the field is smooth, which leaves 6! / 300^6 = 1e-12 of it.
constexpr int kRayPoints = 6;
constexpr double kRayUnit = 1.0 / 300;

/// A point whose value adds to a target's.
struct RayPoint {
  GradedTarget target;
  double weight = 1;
};

void add_ray_points(GradedTarget foot, const Vec3& unit, double height, double share,
                    std::vector<RayPoint>& points) {
  for (int own = 1; own <= kRayPoints; ++own) {
    RayPoint& point = points.emplace_back(RayPoint{foot, share});
    point.target.lift = own * unit;
    point.target.point.offset = foot.point.offset + own * unit;
    for (int other = 1; other <= kRayPoints; ++other) {
      if (other != own) point.weight *= (height - other) / (own - other);
    }
  }
}

// A target that is nearer to a corner than the last node is gets the limit at that node.
std::vector<RayPoint> points_for(const GradedRule& rule, const Places& places, Index k) {
  if (!places.nodes.empty()) return {{rule.target_at(places.nodes[k])}};
  GradedTarget target{.point = {places.points.points[k]}, .normal = places.points.normal(k)};
  Track::Point foot;
  std::array<double, 2> least{};
  least.fill(std::numeric_limits<double>::infinity());
  for (const Track* const track : rule.tracks_near(target.point.anchor)) {
    const double place = track->nearest_place(target.point.anchor);
    const Track::Point own = track->at(place);
    const Vec3 lift = target.point - own.point;
    least[1] = std::min(least[1], std::max(length(lift), least[0]));
    if (!(length(lift) < least[0])) continue;
    least[0] = length(lift);
    std::tie(foot, target.track, target.place, target.lift) = std::tuple(own, track, place, lift);
  }
  if (target.track == nullptr) return {{target}};
  const std::size_t body = target.track->body();
  const double step = length(foot.step);
  const double unit = kRayUnit * std::min(step, std::max(least[1], kRayUnit * step));
  const Vec3 normal = target.track->normal_to(foot.step);
  const bool at_corner =
      !target.track->closed() && least[0] < step &&
      (target.place == 0 || target.place == static_cast<double>(target.track->nodes().size() - 1));
  const bool on_it =
      places.on_boundary || at_corner || least[0] <= rule.atlas().charts[body].slack();
  if (!on_it && least[0] >= unit) return {{target}};
  const double height = on_it ? 0 : dot(target.lift, normal);
  const int side = !places.sides.empty() ? places.sides[body] : on_it ? 0 : height > 0 ? 1 : -1;
  target.point = foot.point;
  std::vector<RayPoint> points;
  for (const int ray : {1, -1}) {
    if (side != -ray)
      add_ray_points(target, ray * unit * normal, ray * height / unit, side == 0 ? 0.5 : 1, points);
  }
  return points;
}

/// Adds to each column the squares of a row's terms.
void add_squares(const BlockRows& rows, const Columns& density, double weight, double* squares) {
  const BlockShape& block = rows.block;
  for (const Run& run : rows.runs) {
    for (Index n = 0; n < run.count * block.size(); ++n) {
      const Index source = (run.node + n / block.size()) * block.columns +
                           n % block.width() / (block.complex ? 2 : 1);
      const double entry = weight * rows.values[run.place * block.size() + n];
      for (Index c = 0; c < density.count; ++c)
        squares[c] += std::norm(entry * density.row(source)[c]);
    }
  }
}

/// One target's part in the plain sum.
struct PlainTerm {
  Vec3 point;
  Vec3 normal;
  Index puncture = -1;
  double weight = 1;
};

}  // namespace

GradedValues graded_sum(const GradedRule& rule, const Potential& potential, const Places& places,
                        SumSettings sum) {
  const Boundary& boundary = rule.atlas().boundary;
  const Index rows = potential.kernels[0].signature.rows;
  const Index columns = sum.columns = potential.columns();
  const Index width = rows * columns;
  GradedValues found{Columns::zeros(places.size() * rows, columns), std::vector<double>(columns),
                     std::vector<char>(places.size())};
  std::vector<std::vector<PlainTerm>> terms(places.size());
  std::vector<double> squares(places.size() * columns);
  Progress progress("near targets", places.size());
  parallel_for(places.size(), [&](Index k) {
    RowBlock block;
    for (const auto& [target, weight] : points_for(rule, places, k)) {
      rule.start_block({0, 1}, block);
      const Index puncture = rule.add_row(target, block);
      terms[k].push_back({target.is_node ? boundary.points()[puncture] : target.point.rounded(),
                          target.normal, puncture, weight});
      if (puncture < 0) continue;
      found.corrected[k] = 1;
      Field own(width);
      for (std::size_t n = 0; n < block.kernels.size(); ++n) {
        add_products(block.kernels[n], potential.densities[n], own.data());
        add_squares(block.kernels[n], potential.densities[n], weight, &squares[k * columns]);
      }
      for (Index n = 0; n < width; ++n) found.values.values[k * width + n] += weight * own[n];
    }
    progress.advance(1);
  });
  Targets targets;
  for (const std::vector<PlainTerm>& own : terms) {
    for (const PlainTerm& term : own) {
      targets.cloud.points.push_back(term.point);
      targets.cloud.normals.push_back(term.normal);
      targets.punctures.push_back(static_cast<double>(term.puncture));
    }
  }
  const Columns plain = KernelSum(potential.kernels, sources_of(boundary), std::move(targets), sum)
                            .apply(potential.densities)[0];
  const Complex* next = plain.row(0);
  for (Index k = 0; k < places.size(); ++k) {
    for (const PlainTerm& term : terms[k]) {
      for (Index n = 0; n < width; ++n) found.values.values[k * width + n] += term.weight * *next++;
    }
    for (Index c = 0; c < columns; ++c)
      found.corrections[c] = std::max(found.corrections[c], std::sqrt(squares[k * columns + c]));
  }
  return found;
}

}  // namespace zq
