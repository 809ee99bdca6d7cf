#include "correction/refined/locate.h"

namespace zq {

// From a step away, the direction to the nearest point is near enough to its normal.
std::optional<Location> locate(const Chart& chart, const ErrorModel& model, TileCache& cache,
                               const Vec3& point) {
  if (out_of_reach(chart, model, {point})) return std::nullopt;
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
    if (!chart.body().closed() && foot.aside > 1e-3 * step)
      return Location{
          .side = foot.height < 0 ? -1 : 1, .foot = {}, .distance = std::abs(foot.height)};
    return Location{chart.side(foot), foot, level.longest_step(), std::abs(foot.height)};
  }
}

}  // namespace zq
