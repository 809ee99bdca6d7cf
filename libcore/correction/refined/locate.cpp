#include "correction/refined/locate.h"

#include "support/threads.h"

namespace zq {

// From a step away, the direction to the nearest point is near enough to its normal.
std::optional<Location> locate(const Chart& chart, const Accuracy& accuracy, TileCache& cache,
                               const Vec3& point) {
  thread_local Telescope telescope;
  telescope.aim_at_point(chart, accuracy, cache, point);
  if (telescope.ended()) return std::nullopt;
  for (;; telescope.deepen()) {
    const Telescope::Level& level = telescope.last();
    const auto [tile, k] = telescope.nearest(level);
    const Vec3 offset = level.spot.from(*tile) - tile->point_at(k);
    const double step = std::max(tile->step[0], tile->step[1]);
    if (length(offset) > 1.5 * std::max(step, level.longest_step()))
      return Location{.side = dot(offset, tile->normal_at(k)) > 0 ? 1 : -1, .foot = {}};
    const bool flat = telescope.turning(tile->normal_at(k)) && telescope.curvature() * step < 0.5;
    if (!flat && telescope.can_deepen() && !telescope.ended()) continue;
    const Chart::Foot foot =
        chart.foot(point, {static_cast<double>(tile->place(k)[0]) * fraction_at(level.depth[0]),
                           static_cast<double>(tile->place(k)[1]) * fraction_at(level.depth[1])});
    if (foot.aside > 1e-3 * step) return Location{.side = foot.height < 0 ? -1 : 1, .foot = {}};
    const int side = std::abs(foot.height) <= 16 * chart.round_off() ? 0 : foot.height > 0 ? 1 : -1;
    return Location{side, foot, level.longest_step()};
  }
}

std::vector<int> sides_of(const Body& body, const Vectors& points) {
  std::vector<int> sides(points.size());
  if (points.empty()) return sides;
  const Chart chart(body);
  const Kernel kernel = make_kernel(Pde::laplace, "dlp", body.dimension());
  const Accuracy accuracy(chart, {&kernel, 1}, 1e-6, {}, 0);
  parallel_pieces(points.size(), 64, [&](Range piece) {
    TileCache cache;
    for (Index k = piece.first; k < piece.last; ++k) {
      const std::optional<Location> location = locate(chart, accuracy, cache, points[k]);
      const Index node = location ? 0 : chart.search().nearest(points[k]).node;
      sides[k] = location                                                         ? location->side
                 : dot(points[k] - body.points()[node], body.normals()[node]) > 0 ? 1
                                                                                  : -1;
    }
  });
  return sides;
}

}  // namespace zq
