#pragma once

#include <optional>

#include "correction/refined/error_model.h"
#include "correction/refined/tile_cache.h"

namespace zq {

/// Ever finer grids on one body, in ever smaller balls about one target. Level 0 is the body's own
/// grid. Each further level takes over what lies in the ball of the level before it. With strongly
/// damped waves the first levels may be opaque; see Damping.
class Telescope {
 public:
  struct Level {
    Depth depth{};
    RingShift shift{};
    /// The longest steps near the target.
    std::array<double, 2> step{};
    /// Its radius is 0 where no point is too near for this grid.
    ErrorModel::Reach reach{};
    /// It sums nothing, and its ball has a hard edge.
    bool opaque = false;
    Spot spot{};
    /// The target itself, if it is a node of this grid.
    TilePoint node{};
    Range views{};

    [[nodiscard]] double longest_step() const { return std::max(step[0], step[1]); }
  };

  /// Each starts anew, with level 0.
  void aim_at_node(const Chart& chart, const ErrorModel& model, TileCache& cache, Index node);
  /// A point on another body needs no more of this one than shows beside its own.
  void aim_at_point(const Chart& chart, const ErrorModel& model, TileCache& cache,
                    const Vec3& point, bool on_another_body = false);

  [[nodiscard]] const Chart& chart() const { return *chart_; }
  [[nodiscard]] const ErrorModel& model() const { return *model_; }
  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }
  [[nodiscard]] const Level& last() const { return levels_.back(); }
  [[nodiscard]] std::span<const TileView> views(const Level& level) const {
    return std::span(views_).subspan(level.views.first, level.views.size());
  }

  /// The levels after the opaque ones. The first of them sums the whole kernel.
  [[nodiscard]] std::span<const Level> open_levels() const {
    return {std::ranges::find(levels_, false, &Level::opaque), levels_.end()};
  }

  /// Whether the last grid integrates all that is left.
  [[nodiscard]] bool ended() const { return last().reach.radius == 0; }
  /// Whether places on a finer grid would still be exact.
  [[nodiscard]] bool can_deepen() const;
  void deepen();

  /// The point nearest to the target; none if the level has no tiles.
  [[nodiscard]] TilePoint nearest(const Level& level) const;
  /// The radians a step by which the normal turns from a direction, near the target on the last
  /// level. Empty if it turns so far that there may be a fold, or another sheet.
  [[nodiscard]] std::optional<double> turning(const Vec3& direction) const;
  /// Whether the lines along u turn that far from a tangent there, as they do beside the poles of a
  /// long body. The lattice at the target then tells nothing of the grid beyond the turn.
  [[nodiscard]] bool rings_turn_back(const Vec3& tangent) const;
  /// The largest between neighbouring points there. It shows a sharp ridge that turns only a
  /// little.
  [[nodiscard]] double curvature() const;

 private:
  void start(const Chart& chart, const ErrorModel& model, TileCache& cache, const Vec3& point);
  [[nodiscard]] RingShift shift_after(const Level& parent, int depth) const;
  Level& add_level(Depth depth, RingShift shift);
  void finish_level(double outer_radius);
  bool settle_without_window(Level& level, double outer_radius);

  const Chart* chart_ = nullptr;
  const ErrorModel* model_ = nullptr;
  TileCache* cache_ = nullptr;
  Vec3 point_{};
  std::optional<Index> node_;
  /// With damped waves: at least the distance from the target to the boundary.
  double gap_ = 0;
  /// On a sphere, the node's place along v.
  double ring_ = 0;
  std::vector<Level> levels_;
  std::vector<TileView> views_;
};

/// A quick way to see that a telescope would end at once, for any target in a ball. Patches have
/// none.
inline bool out_of_reach(const Chart& chart, const ErrorModel& model, const Ball& targets) {
  const Vec3 offset = targets.centre - chart.ball().centre;
  const double radius = chart.ball().radius + targets.radius;
  const Body& body = chart.body();
  if (body.patches()) return true;
  if (model.damping()) {
    return model.damping()->clears({}, {body.longest_step(0), body.longest_step(1)},
                                   length(offset) - radius - body.longest_step());
  }
  const double reach = radius + model.most_steps() * body.longest_step();
  return dot(offset, offset) > reach * reach;
}

}  // namespace zq
