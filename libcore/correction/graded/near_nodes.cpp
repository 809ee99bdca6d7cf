#include "correction/graded/near_nodes.h"

#include <map>

#include "correction/graded/reach.h"
#include "support/fields.h"

namespace zq {

namespace {

/// On a curve, a node's share of a density spans this many cells to each side.
constexpr Index kShareCells = Basis::kMostWidth / 2;
/// At d steps from a pole, a node's entry is this over d^17 times the pole's nearest term.
constexpr double kShareOfPole = 4e7;
/// A row ends where that is this share of the tolerance, which leaves room for a finite part. Its
/// reach lies between the next two, and the most leaves 3e-15.
constexpr double kEndShare = 1e-5;
constexpr double kLeastReach = 4;
constexpr double kMostReach = 12;
/// A point of a surface may lie this many steps nearer than the nearest node: half a diagonal.
constexpr double kBetweenNodes = 0.7;

/// A plane's nodes interpolate its density, and so they integrate that times a kernel which is as
/// smooth. From so many times a target's radius on, the kernel's pole is as far as the density's.
constexpr double kRadiiToPlainSum = 3;

double steps_for(const Demand& demand) {
  const double steps =
      std::pow(kShareOfPole / (kEndShare * demand.tolerance), 1.0 / (2 * kShareCells + 1));
  return demand.extra_levels > 0 ? NearNodes::kMostSteps
                                 : std::clamp(steps - kShareCells, kLeastReach, kMostReach);
}

/// The nodes whose shares cover the near ones. A row that gets among the steep steps goes on to the
/// corner, since polynomials follow the plain sum's weights poorly there.
std::vector<Index> row_nodes(const Axis& axis, const std::vector<Index>& near) {
  const Index steep = steep_nodes(axis);
  std::vector<Index> nodes;
  const auto add = [&](Index first, Index last) {
    for (Index k = std::max(first, nodes.empty() ? 0 : nodes.back() + 1);
         k < std::min(last, axis.nodes()); ++k)
      nodes.push_back(k);
  };
  if (near.front() - kShareCells < steep) add(0, near.front());
  for (const Index node : near) add(node - kShareCells, node + kShareCells + 1);
  if (nodes.back() >= axis.nodes() - steep) add(0, axis.nodes());
  return nodes;
}

void offer(Stretch& stretch, Index node, double distance) {
  if (distance < stretch.distance)
    std::tie(stretch.nearest, stretch.distance) = std::pair(node, distance);
}

}  // namespace

NearNodes::NearNodes(const Atlas& atlas, std::span<const Track> tracks, const Demand& demand)
    : atlas_(atlas), tracks_(tracks), steps_(steps_for(demand)), twinned_(demand.twinned) {
  const Boundary& boundary = atlas.boundary;
  if (boundary.dimension() == 2) return;
  Reaches reaches(demand);
  for (const Track& track : tracks) {
    const Body& body = boundary.bodies()[track.body];
    if (track.patch->first == 0)
      blocks_.push_back({{atlas.charts[track.body].ball().centre, 0}, {}});
    auto& [whole, blocks] = blocks_.back();
    const Index across = track.axis(0).cells().size();
    for (Index k = 0; k < across * track.axis(1).cells().size(); ++k) {
      Block block{
          .track = &track,
          .nodes = {track.axis(0).cell(k % across).nodes, track.axis(1).cell(k / across).nodes},
          .ball = {},
          .reach = std::max(reaches(track, 0, k % across), reaches(track, 1, k / across))};
      if (body.window())
        block.inner = std::lerp(track.face().edge.from[0], track.face().edge.to[0],
                                track.axis(1).fraction(track.axis(1).cell(k).from).done);
      Vectors points;
      double step = 0;
      for (Index n = 0; n < block.nodes[0].size() * block.nodes[1].size(); ++n) {
        const auto [j, i] = std::div(n, block.nodes[0].size());
        const Index node = track.node(block.nodes[0].first + i, block.nodes[1].first + j);
        points.push_back(boundary.points()[node]);
        step = std::max(step, body.step_length(node - boundary.nodes_of(track.body).first));
      }
      block.ball = bounding_ball(points);
      block.ball.radius += kBetweenNodes * step + block.reach;
      whole.radius =
          std::max(whole.radius, length(block.ball.centre - whole.centre) + block.ball.radius);
      blocks.push_back(block);
    }
  }
}

// A ring holds only the waves that come from above the bodies' footprint.
bool NearNodes::lies_beyond(const Track& track, double radius, const Vec3& point) const {
  const PlaneWindow* const window = atlas_.boundary.bodies()[track.body].window();
  if (window == nullptr || !twinned_) return false;
  const Vec3 offset = point - window->centre;
  return kRadiiToPlainSum * length(offset) < radius &&
         (track.face().kind == Face::Kind::side ||
          std::hypot(offset[0], offset[1]) <= window->footprint);
}

void NearNodes::add_on_curves(const Vec3& point, std::vector<Stretch>& stretches) const {
  const Boundary& boundary = atlas_.boundary;
  std::vector<Index> near;
  for (std::size_t b = 0; b < atlas_.charts.size(); ++b) {
    const Chart& chart = atlas_.charts[b];
    const Body& body = chart.body();
    if (!body.patches() ||
        length(point - chart.ball().centre) > chart.ball().radius + steps_ * body.longest_step())
      continue;
    chart.search().visit_tiles_near(point, steps_, [&](std::array<Index, 2> tile) {
      const Index end = std::min(tile[0] + NodeSearch::span(body.grid(), 0), body.nodes());
      for (Index node = tile[0]; node < end; ++node) {
        const Vec3 offset = body.points()[node] - point;
        if (dot(offset, offset) < std::pow(steps_ * body.weights()[node], 2))
          near.push_back(boundary.nodes_of(b).first + node);
      }
    });
  }
  std::ranges::sort(near);
  for (const Index node : near) {
    const Track* const track = Track::holding(tracks_, node);
    if (stretches.empty() || stretches.back().track != track) stretches.push_back({track});
    stretches.back().lines.push_back(node - track->first);
  }
  std::erase_if(stretches, [&](const Stretch& each) {
    const PlaneWindow* const window = boundary.bodies()[each.track->body].window();
    const Edge& edge = each.track->face().edge;
    return window != nullptr && lies_beyond(*each.track,
                                            std::min(length(edge.from - window->centre),
                                                     length(edge.to - window->centre)),
                                            point);
  });
  for (Stretch& stretch : stretches) {
    stretch.lines = row_nodes(stretch.track->axis(1), stretch.lines);
    for (const Index line : stretch.lines) {
      const Index node = stretch.track->node(0, line);
      offer(stretch, node, length(boundary.points()[node] - point));
    }
  }
}

void NearNodes::add_on_block(const Block& block, const Vec3& point,
                             std::vector<Stretch>& stretches) const {
  const Boundary& boundary = atlas_.boundary;
  const Track& track = *block.track;
  const auto [across, along] = block.nodes;
  Stretch squares;
  for (Index line = along.first; line < along.last; ++line) {
    for (Index node = track.node(across.first, line); node < track.node(across.last, line);
         ++node) {
      const Vec3 offset = boundary.points()[node] - point;
      offer(squares, node, dot(offset, offset));
    }
  }
  const double distance = std::sqrt(squares.distance);
  const double step = boundary.bodies()[track.body].step_length(
      squares.nearest - boundary.nodes_of(track.body).first);
  if (!(distance - kBetweenNodes * step < block.reach)) return;
  if (stretches.empty() || stretches.back().track != &track) stretches.push_back({&track, across});
  Stretch& stretch = stretches.back();
  stretch.across = {std::min(stretch.across.first, across.first),
                    std::max(stretch.across.last, across.last)};
  for (Index line = along.first; line < along.last; ++line) {
    if (stretch.lines.empty() || line > stretch.lines.back()) stretch.lines.push_back(line);
  }
  offer(stretch, squares.nearest, distance);
}

std::vector<Stretch> NearNodes::operator()(const Vec3& point,
                                           std::optional<std::size_t> left_out) const {
  const auto holds = [&](const Ball& ball) {
    const Vec3 offset = point - ball.centre;
    return dot(offset, offset) < ball.radius * ball.radius;
  };
  std::vector<Stretch> stretches;
  if (atlas_.boundary.dimension() == 2) add_on_curves(point, stretches);
  std::erase_if(stretches, [&](const Stretch& each) { return each.track->body == left_out; });
  for (const auto& [whole, blocks] : blocks_) {
    if (blocks.front().track->body == left_out || !holds(whole)) continue;
    for (const Block& block : blocks) {
      if (holds(block.ball) && !lies_beyond(*block.track, block.inner, point))
        add_on_block(block, point, stretches);
    }
  }
  return stretches;
}

}  // namespace zq
