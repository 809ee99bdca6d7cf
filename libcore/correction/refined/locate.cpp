#include "correction/refined/locate.h"

#include "support/threads.h"

namespace zq {

// From a step away, the direction to the nearest point is near enough to its normal.
std::optional<Location> locate(const Chart& chart, const ErrorModel& model, TileCache& cache,
                               const Vec3& point) {
  if (out_of_reach(chart, model, point)) return std::nullopt;
  thread_local Telescope telescope;
  telescope.aim_at_point(chart, model, cache, point);
  if (telescope.ended()) return std::nullopt;
  for (;; telescope.deepen()) {
    const Telescope::Level& level = telescope.last();
    const auto [tile, k] = telescope.nearest(level);
    const Vec3 offset = level.spot.from(*tile) - tile->point_at(k);
    const double step = std::max(tile->step[0], tile->step[1]);
    if (length(offset) > 1.5 * std::max(step, level.longest_step()))
      return Location{.side = dot(offset, tile->normal_at(k)) > 0 ? 1 : -1,
                      .foot = {},
                      .distance = 0.8 * length(offset)};
    const bool flat = telescope.turning(tile->normal_at(k)) && telescope.curvature() * step < 0.5;
    if (!flat && telescope.can_deepen() && !telescope.ended()) continue;
    const Chart::Foot foot = chart.foot(point, tile->chart_place(k));
    if (foot.aside > 1e-3 * step)
      return Location{
          .side = foot.height < 0 ? -1 : 1, .foot = {}, .distance = std::abs(foot.height)};
    const int side = std::abs(foot.height) <= chart.slack() ? 0 : foot.height > 0 ? 1 : -1;
    return Location{side, foot, level.longest_step(), std::abs(foot.height)};
  }
}

SideFinder::SideFinder(const Body& body)
    : chart_(body),
      model_(chart_, std::array{make_kernel(Pde::laplace, "dlp", body.dimension())}, 1e-6, {}, 0) {}

Location SideFinder::find(const Vec3& point, TileCache& cache) const {
  const Body& body = chart_.body();
  const double beyond =
      length(point - chart_.ball().centre) - chart_.ball().radius - body.longest_step();
  if (beyond > body.longest_step()) return {.side = 1, .foot = {}, .distance = beyond};
  if (const std::optional<Location> location = locate(chart_, model_, cache, point))
    return *location;
  const auto [node, distance] = chart_.search().nearest(point);
  return {.side = dot(point - body.points()[node], body.normals()[node]) > 0 ? 1 : -1,
          .foot = {},
          .distance = 0.8 * distance};
}

std::vector<int> sides_of(const Boundary& boundary, const Vectors& points) {
  std::vector<int> sides(points.size(), 1);
  if (points.empty()) return sides;
  for (const Body& body : boundary.bodies()) {
    const SideFinder finder(body);
    parallel_pieces(points.size(), 64, [&](Range piece) {
      TileCache cache;
      for (Index k = piece.first; k < piece.last; ++k)
        sides[k] *= finder.find(points[k], cache).side;
    });
  }
  return sides;
}

}  // namespace zq
