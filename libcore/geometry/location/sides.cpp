#include "geometry/location/sides.h"

#include <span>

#include "geometry/location/patch_sides.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Two nodes next to each other lie on one sheet if their normals differ by less than 45 degrees.
constexpr double kSameSheetCosine = std::numbers::sqrt2 / 2;
/// From this many steps away, the foot lies within 30 degrees of the nearest node, since no point
/// of a cell is farther than 0.71 steps from its corners.
constexpr double kDistantSteps = 1.5;

/// A node on each sheet of the body that may hold the nearest point. The nearest node alone would
/// not do: a thin body's may lie on its far side.
std::vector<Index> starts_for(const Chart& chart, const Vec3& point) {
  const Body& body = chart.body();
  const auto square = [&](Index node) {
    const Vec3 offset = point - body.points()[node];
    return dot(offset, offset);
  };
  std::vector<Index> starts = chart.search().within_a_step_of_nearest(point);
  std::erase_if(starts, [&](Index node) {
    return std::ranges::any_of(body.grid().neighbours(node), [&](Index next) {
      return square(next) < square(node) &&
             dot(body.normals()[next], body.normals()[node]) > kSameSheetCosine;
    });
  });
  return starts;
}

Chart::Foot nearest_from(const Chart& chart, const Vec3& point, const std::vector<Index>& starts) {
  Chart::Foot best{.height = std::numeric_limits<double>::infinity()};
  for (const Index node : starts) {
    const Chart::Foot foot = chart.foot(point, chart.body().grid().place_of(node));
    if (std::hypot(foot.height, foot.aside) < std::hypot(best.height, best.aside)) best = foot;
  }
  return best;
}

/// The side that a node alone can tell: of a distant point near its normal. Otherwise 0.
int plain_side(const Body& body, Index node, const Vec3& point) {
  const Vec3 offset = point - body.points()[node];
  const double height = dot(offset, body.normals()[node]);
  if (length(offset) < kDistantSteps * body.step_length(node) ||
      std::abs(height) < kSameSheetCosine * length(offset))
    return 0;
  return height > 0 ? 1 : -1;
}

}  // namespace

Chart::Foot nearest_foot(const Chart& chart, const Vec3& point) {
  return nearest_from(chart, point, starts_for(chart, point));
}

Vec3 nearest_point(const Chart& chart, const Vec3& point) {
  return chart.body().patches() ? point - nearest_patch(chart, point).lift
                                : nearest_foot(chart, point).point;
}

// The nearest point to one far below, which then moves under that.
Vec3 lowest_point(const Chart& chart) {
  constexpr double kRadiiBelow = 10;
  constexpr int kMoves = 8;
  const int up = chart.body().dimension() - 1;
  const std::vector<double>& heights = chart.body().points().axis[up];
  Vec3 point = chart.body().points()[std::ranges::min_element(heights) - heights.begin()];
  for (int move = 0; move < kMoves; ++move) {
    point[up] -= kRadiiBelow * chart.ball().radius;
    point = nearest_point(chart, point);
  }
  return point;
}

int side_of(const Chart& chart, const Vec3& point) {
  const Body& body = chart.body();
  if (body.window()) {
    const double height = point[body.dimension() - 1];
    return height > 0 ? 1 : height < 0 ? -1 : 0;
  }
  if (length(point - chart.ball().centre) > chart.ball().radius + body.longest_step()) return 1;
  if (body.patches()) return side_of_patches(chart, point);
  const std::vector<Index> starts = starts_for(chart, point);
  const int side = plain_side(body, starts.front(), point);
  const auto agrees = [&](Index node) { return plain_side(body, node, point) == side; };
  if (side != 0 && std::ranges::all_of(starts, agrees)) return side;
  return chart.side(nearest_from(chart, point, starts));
}

std::vector<int> sides_of(const Boundary& boundary, const Vectors& points) {
  std::vector<int> sides(points.size(), 1);
  visit_sides(boundary, points, [&](Index point, std::size_t, int side) { sides[point] *= side; });
  return sides;
}

void visit_sides(const Boundary& boundary, const Vectors& points,
                 const std::function<void(Index, std::size_t, int)>& visit) {
  std::vector<Index> near;
  for (std::size_t b = 0; b < boundary.bodies().size(); ++b) {
    const Body& body = boundary.bodies()[b];
    const Ball ball = bounding_ball(body.points());
    const double reach = ball.radius + body.longest_step();
    near.clear();
    for (Index k = 0; k < points.size(); ++k) {
      const Vec3 offset = points[k] - ball.centre;
      if (dot(offset, offset) <= reach * reach || body.window()) near.push_back(k);
    }
    if (near.empty()) continue;
    const Chart chart(body);
    parallel_pieces(std::ssize(near), 64, [&](Range piece) {
      for (const Index k : std::span(near).subspan(piece.first, piece.size())) {
        if (const int side = side_of(chart, points[k]); side <= 0) visit(k, b, side);
      }
    });
  }
}

// A cell leaves the hull of its corners by an eighth of its second differences. Taking a half
// covers the mixed one, and the wider cell over a pole.
Ball enclosing_ball(const Body& body) {
  Ball ball = bounding_ball(body.points());
  for (int axis = 0; axis < body.grid().axes(); ++axis) {
    double bend = 0;
    for (Index node = 0; node < body.nodes(); ++node) {
      const Index next = body.grid().neighbours(node)[2 * axis + 1];
      const Vec3 change = body.step(axis, next) - body.step(axis, node);
      bend = std::max(bend, dot(change, change));
    }
    ball.radius += std::sqrt(bend) / 2;
  }
  return ball;
}

}  // namespace zq
