#include "correction/refined/telescope.h"

#include <utility>

#include "correction/refined/tile_math.h"
#include "geometry/bodies/sphere.h"

namespace zq {
namespace {

/// Any point of the body within an opaque level's ball has its tile among those that come within
/// this many steps of the ball. The halvings to come move a point by at most a step along each
/// axis, and a change of rings by less than one more.
constexpr double kOpaqueMargin = 3;

/// Ring j of n lies at (j + 3/4) / (n + 1/2) of the meridian, and equal steps at (j + 0...1) / n,
/// so a change of rings moves a point by up to this many steps.
constexpr double kRingMove = 0.75;

/// A ring's place keeps so many bits of its fraction, so that sums with places below 2^9 are exact.
/// That moves the node by 3e-14 steps at most.
constexpr int kRingBits = 44;
/// A place on a grid of fewer points than 2^48 is a double with five bits to spare.
constexpr int kPlaceBits = 48;

/// An axis is halved if its step exceeds this share of the longest. Aspects then settle between 2/3
/// and 3/2. It only trades time. A plain torus has an aspect of exactly 2/3, where rounding, and so
/// the unit of length, would decide.
constexpr double kHalvedShare = 0.67;

/// Normals that turn by more than 84 degrees may belong to a fold. The threshold need only be
/// above 0.
constexpr double kFoldCosine = 0.1;

/// Calls visit(tile, point's number) for the last level's points within the model's clearance.
template <class Visit>
void for_each_near_point(const Telescope& telescope, const Visit& visit) {
  const Telescope::Level& level = telescope.last();
  const double distance = telescope.model().clearance() * level.longest_step();
  for (const TileView& seen : telescope.views(level)) {
    if (seen.least >= distance * distance) continue;
    const Vec3 centre = level.spot.from(*seen.tile);
    for (int k = 0; k < Tile::kPoints; ++k) {
      const Vec3 d = centre - seen.tile->point_at(k);
      if (dot(d, d) < distance * distance) visit(*seen.tile, k);
    }
  }
}

}  // namespace

void Telescope::aim_at_node(const Chart& chart, const ErrorModel& model, TileCache& cache,
                            Index node) {
  node_ = node;
  gap_ = 0;
  const Grid& grid = chart.body().grid();
  // Rounded, so that whole steps from it are exact.
  if (grid.sphere)
    ring_ =
        std::ldexp(std::round(std::ldexp(ring_place(grid, node / grid.nu), kRingBits)), -kRingBits);
  start(chart, model, cache, chart.body().points()[node]);
}

void Telescope::aim_at_point(const Chart& chart, const ErrorModel& model, TileCache& cache,
                             const Vec3& point, bool on_another_body) {
  node_.reset();
  gap_ = on_another_body ? 0 : std::numeric_limits<double>::infinity();
  ring_ = 0;
  start(chart, model, cache, point);
}

void Telescope::start(const Chart& chart, const ErrorModel& model, TileCache& cache,
                      const Vec3& point) {
  chart_ = &chart;
  model_ = &model;
  cache_ = &cache;
  point_ = point;
  levels_.clear();
  views_.clear();
  const Level& level = add_level({}, {});
  double steps = model.most_steps() + 1;
  if (const std::optional<Damping>& damping = model.damping()) {
    const Body& body = chart.body();
    const auto [node, distance] = chart.search().nearest(point);
    gap_ = std::min(gap_, distance);
    const double radius = gap_ + damping->fade(body.longest_step());
    steps = std::max(steps, radius / body.step_length(node) + kOpaqueMargin);
  }
  chart.search().visit_tiles_near(point, steps, [&](std::array<Index, 2> first) {
    views_.push_back(view(*cache.point(chart, {}, first).tile, level.spot));
  });
  finish_level(std::numeric_limits<double>::infinity());
}

RingShift Telescope::shift_after(const Level& parent, int depth) const {
  if (parent.shift || !chart_->body().grid().sphere) return parent.shift;
  if (chart_->pole_distance(point_) < parent.reach.radius + parent.step[1]) return {};
  return std::fmod(ring_, fraction_at(depth));
}

Telescope::Level& Telescope::add_level(Depth depth, RingShift shift) {
  Level& level = levels_.emplace_back(Level{
      .depth = depth, .shift = shift, .spot = {point_, {}}, .views = {std::ssize(views_), 0}});
  if (!node_) return level;
  const Grid& grid = chart_->body().grid();
  if (grid.sphere && !shift && depth[1] > 0) {
    level.spot.origin =
        chart_->points().vector_at({static_cast<double>(*node_ % grid.nu), ring_})[0];
    return level;
  }
  const Index j =
      shift ? std::llround(std::ldexp(ring_ - *shift, depth[1])) : *node_ / grid.nu << depth[1];
  level.node = cache_->point(*chart_, depth, {*node_ % grid.nu << depth[0], j}, shift);
  level.spot = Spot::of(level.node);
  return level;
}

// With damped waves, and no window yet: finds whether this level is opaque, or integrates all that
// is left. Returns false if windows serve it instead.
bool Telescope::settle_without_window(Level& level, double outer_radius) {
  const Damping& damping = model_->damping().value();
  double nearest = std::numeric_limits<double>::infinity();
  for (const TileView& seen : views(level)) nearest = std::min(nearest, std::sqrt(seen.least));
  gap_ = std::min(gap_, nearest);
  const auto ball = [&](double step) { return std::min(gap_ + damping.fade(step), outer_radius); };
  std::array<double, 2> step{};
  for (const TileView& seen : views(level)) {
    const std::array<double, 2>& own = seen.tile->step;
    const double longest = std::max(own[0], own[1]);
    if (std::sqrt(seen.least) < ball(longest) + longest)
      step = {std::max(step[0], own[0]), std::max(step[1], own[1])};
  }
  const double longest = std::max(step[0], step[1]);
  const double distance = nearest - std::hypot(step[0], step[1]) / 2;
  if (longest == 0 || damping.clears(level.depth, step, distance)) return true;
  if (damping.admits_windows(longest, gap_)) return false;
  level.opaque = true;
  level.step = step;
  // The ball holds any window that follows.
  level.reach.radius = std::min(
      std::max(ball(longest), model_->most_steps() * damping.resolved_step()), outer_radius);
  return true;
}

// The ball must suit every tile that is too near for its own steps.
void Telescope::finish_level(double outer_radius) {
  Level& level = levels_.back();
  level.views.last = std::ssize(views_);
  if (model_->damping() && open_levels().size() == 1 && settle_without_window(level, outer_radius))
    return;
  for (const TileView& seen : views(level)) {
    const std::array<double, 2>& step = seen.tile->step;
    if (step[0] <= level.step[0] && step[1] <= level.step[1]) continue;
    const double radius = model_->reach(level.depth, step).radius;
    if (seen.least >= radius * radius) continue;
    level.step = {std::max(level.step[0], step[0]), std::max(level.step[1], step[1])};
  }
  if (level.step[0] == 0) return;
  level.reach = model_->reach(level.depth, level.step);
  level.reach.radius = std::min(level.reach.radius, outer_radius);
}

bool Telescope::can_deepen() const {
  const Grid& grid = chart_->body().grid();
  return std::max(grid.nu << last().depth[0], grid.nv << last().depth[1]) < Index{1} << kPlaceBits;
}

void Telescope::deepen() {
  const Level parent = last();
  const bool curve = chart_->body().dimension() == 2;
  std::array<int, 2> halved{};
  for (int axis = 0; axis < 2; ++axis)
    halved[axis] = parent.step[axis] > kHalvedShare * parent.longest_step() ? 1 : 0;
  const Depth depth{parent.depth[0] + halved[0], parent.depth[1] + halved[1]};
  const Level& level = add_level(depth, shift_after(parent, depth[1]));
  // A new point lies up to half a step beyond an old one along each halved axis, and farther where
  // the rings change.
  const double margin = parent.opaque
                            ? kOpaqueMargin * parent.longest_step()
                            : (halved[0] * parent.step[0] + halved[1] * parent.step[1]) / 2 +
                                  (level.shift == parent.shift ? 0 : kRingMove * parent.step[1]);
  const double radius = parent.reach.radius + margin;
  for (Index k = parent.views.first; k < parent.views.last; ++k) {
    const TileView seen = views_[k];
    std::array<bool, 4> taken{};
    for (int quarter = 0; quarter < 4; ++quarter) {
      if (seen.quarters[quarter] >= radius * radius) continue;
      const std::array halves{(curve ? quarter / 2 : quarter % 2) * halved[0],
                              quarter / 2 * halved[1]};
      if (std::exchange(taken[halves[0] + 2 * halves[1]], true)) continue;
      if (const Tile* child = cache_->child(*seen.tile, level.depth, halves, level.shift))
        views_.push_back(view(*child, level.spot));
    }
  }
  finish_level(parent.reach.radius);
}

TilePoint Telescope::nearest(const Level& level) const {
  const std::span<const TileView> seen = views(level);
  if (seen.empty()) return {};
  TilePoint found{std::ranges::min_element(seen, {}, &TileView::least)->tile, 0};
  const Vec3 centre = level.spot.from(*found.tile);
  double least = std::numeric_limits<double>::infinity();
  for (int k = 0; k < Tile::kPoints; ++k) {
    const Vec3 d = centre - found.tile->point_at(k);
    if (dot(d, d) >= least) continue;
    least = dot(d, d);
    found.k = k;
  }
  return found;
}

// Two sheets of a closed body that face each other have opposite normals.
std::optional<double> Telescope::turning(const Vec3& direction) const {
  const double distance = model_->clearance() * last().longest_step();
  double cosine = 1;
  for (const TileView& seen : views(last())) {
    if (seen.least < distance * distance)
      cosine = std::min(cosine, least_cosine(*seen.tile, last().spot, distance, direction));
  }
  if (cosine < kFoldCosine) return std::nullopt;
  return std::acos(cosine) / model_->clearance();
}

bool Telescope::rings_turn_back(const Vec3& tangent) const {
  bool found = false;
  for_each_near_point(*this, [&](const Tile& tile, int k) {
    if ((k + 1) % Tile::kLine == 0 || tile.weight[k + 1] == 0) return;
    const Vec3 chord = tile.point_at(k + 1) - tile.point_at(k);
    found = found || dot(chord, tangent) < kFoldCosine * length(chord) * length(tangent);
  });
  return found;
}

double Telescope::curvature() const {
  double largest = 0;
  for_each_near_point(*this, [&](const Tile& tile, int k) {
    for (const int next : {k + 1, k + Tile::span(tile.grid(), 0)}) {
      if (next >= Tile::kPoints || tile.weight[next] == 0) continue;
      const Vec3 turn = tile.normal_at(next) - tile.normal_at(k);
      const Vec3 chord = tile.point_at(next) - tile.point_at(k);
      largest = std::max(largest, dot(turn, turn) / dot(chord, chord));
    }
  });
  return std::sqrt(largest);
}

}  // namespace zq
