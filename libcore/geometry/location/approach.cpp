#include "geometry/location/approach.h"

#include <tuple>
#include <utility>

#include "geometry/location/sides.h"
#include "geometry/patches/patches.h"
#include "support/limits.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The walks between two bodies start from this many of the nearest nodes.
constexpr Index kWalks = 4;
/// A walk ends this near the nearest point, relative to the width sqrt(gap radius) of the gap.
constexpr double kWalkAccuracy = 1e-4;

/// The nodes of a body within a step of each from the other's nodes, where the two may cross.
/// Without any, or if they cannot, it is the nearest node within a distance.
std::vector<Index> nodes_facing(const Body& body, const Chart& other, double distance,
                                bool may_cross) {
  std::vector<Index> nodes;
  std::optional<Index> nearest;
  // The other's nodes may lie a step from its nearest point, and so may this one's.
  distance += body.longest_step() + other.body().longest_step();
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 point = body.points()[node];
    const double crossing = may_cross ? body.step_length(node) + other.body().longest_step() : 0;
    const double enough = std::max(distance, crossing);
    if (length(point - other.ball().centre) > other.ball().radius + enough) continue;
    const double found = other.search().distance(point, enough);
    if (found < crossing) nodes.push_back(node);
    if (found < distance) std::tie(distance, nearest) = std::pair(found, node);
  }
  if (nodes.empty() && nearest) nodes.push_back(*nearest);
  return nodes;
}

/// Walks on the first body toward the second, from a node and its foot, and keeps a smaller gap.
void walk(const Chart& chart, Index node, const Chart& other, Chart::Foot foot,
          Approach& approach) {
  const double side = approach.sides[1];
  const double radius = 1 / (1 / chart.thickness() + 1 / other.thickness());
  const double slack = std::max(chart.slack(), other.slack());
  const auto height = [&](const Vec3& point) {
    foot = other.foot(point, foot.place);
    const double gap = side * foot.height;
    return Chart::Slope{.value = gap,
                        .gradient = side * foot.normal,
                        .noise = chart.round_off() + other.round_off(),
                        .level = gap > slack ? kWalkAccuracy * std::sqrt(gap / radius) : 1};
  };
  const Chart::Point end = chart.downhill(chart.body().grid().place_of(node), radius, height);
  const double gap = height(end.point).value;
  if (gap >= approach.gap) return;
  approach.gap = gap;
  approach.places = {end.place, foot.place};
  if (gap <= slack) approach.sides = {};
}

/// Whether two surfaces meet between their nodes, as crossed edges may. Projections from one to the
/// other and back lead there, from the nearest node of each of the first's patches.
bool surfaces_meet(const Chart& faces, const Chart& other, int side) {
  constexpr int kMostProjections = 200;
  // Across a gap the distance stalls, and toward a crossing it falls geometrically.
  constexpr double kStalled = 0.999;
  const Body& body = faces.body();
  const double reach = body.longest_step() + other.body().longest_step();
  for (const Patch& patch : body.patches()->list) {
    double gap = reach;
    Vec3 point{};
    for (Index node = patch.first; node < patch.nodes().last; ++node) {
      const double own = other.search().distance(body.points()[node], gap);
      if (own < gap) std::tie(gap, point) = std::pair(own, body.points()[node]);
    }
    for (int k = 0; gap < reach && k < kMostProjections; ++k) {
      if (side_of(other, point) != side) return true;
      const Vec3 foot = nearest_point(other, point);
      point = nearest_point(faces, foot);
      const double before = std::exchange(gap, length(point - foot));
      if (gap <= limits::kShortestEdge * faces.thickness()) return true;
      if (k > 0 && gap > kStalled * before) break;
    }
  }
  return false;
}

/// Where a body has corners or edges, the sides alone. They come from chains of chords, and from
/// each of their ends, since a curved edge may bulge beyond its chords.
std::array<int, 2> sides_with_corners(const Chart& a, const Chart& b) {
  const auto chain_of = [](const Body& body) {
    return body.patches() && !body.has_edges() ? outline_of(*body.patches()).vertices()
                                               : body.points();
  };
  const std::array chains{chain_of(a.body()), chain_of(b.body())};
  const std::array sides{side_of(a, chains[1][0]), side_of(b, chains[0][0])};
  bool crosses = sides[0] * sides[1] == 0;
  for (int k = 0; k < 2; ++k) {
    for (Index n = 0; !crosses && n < chains[1 - k].size(); ++n)
      crosses = side_of(k == 0 ? a : b, chains[1 - k][n]) != sides[k];
  }
  if (a.body().dimension() == 3) {
    crosses = crosses ||
              (a.body().patches() ? surfaces_meet(a, b, sides[1]) : surfaces_meet(b, a, sides[0]));
    return crosses ? std::array{0, 0} : sides;
  }
  // The chords of a body cut inside it, and so may meet a body there that it only holds.
  const bool nested = sides[0] < 0 || sides[1] < 0;
  const Patches* const outer = (sides[0] < 0 ? a : b).body().patches();
  if (!nested || (outer && std::ranges::all_of(outline_of(*outer).edges, &Edge::straight)))
    crosses = crosses || chains_meet(chains[0], chains[1], std::max(a.slack(), b.slack()));
  return crosses ? std::array{0, 0} : sides;
}

/// Bodies were found to lie above a plane when it was made.
void find_height(const Chart& chart, double steps, Approach& approach) {
  const Body& body = chart.body();
  approach.sides = {1, 1};
  if (body.patches() || steps == 0) return;
  const Vec3 lowest = lowest_point(chart);
  if (lowest[body.dimension() - 1] > steps * body.longest_step()) return;
  approach.gap = lowest[body.dimension() - 1];
  approach.places[0] = nearest_foot(chart, lowest).place;
}

/// Bodies may cross between their nodes, so it walks on from the nearest few.
void find_gap(const Chart& chart, const Chart& other, double distance, bool may_cross,
              Approach& approach) {
  const Body& body = chart.body();
  approach.sides = {1, 1};
  if (body.patches() || other.body().patches()) {
    if (may_cross) approach.sides = sides_with_corners(chart, other);
    return;
  }
  if (may_cross)
    approach.sides = {side_of(chart, other.body().points()[0]), side_of(other, body.points()[0])};
  std::vector<std::pair<Index, Chart::Foot>> starts;
  bool crosses = approach.sides[0] * approach.sides[1] == 0;
  for (const Index node : nodes_facing(body, other, distance, may_cross)) {
    if (crosses) break;
    starts.emplace_back(node, nearest_foot(other, body.points()[node]));
    crosses = other.side(starts.back().second) != approach.sides[1];
  }
  if (crosses) approach.sides = {};
  std::ranges::stable_sort(starts, {},
                           [](const auto& start) { return std::abs(start.second.height); });
  for (Index k = 0; k < std::min(std::ssize(starts), kWalks) && approach.sides[1] != 0; ++k)
    walk(chart, starts[k].first, other, starts[k].second, approach);
  if (approach.sides[1] != 0 && approach.gap > distance)
    approach.gap = std::numeric_limits<double>::infinity();
}

}  // namespace

Approaches::Approaches(const Boundary& boundary, double steps) : charts_(boundary.bodies().size()) {
  const std::vector<Body>& bodies = boundary.bodies();
  if (bodies.size() == 1) return;
  std::vector<Ball> balls(bodies.size());
  parallel_for(std::ssize(bodies), [&](Index k) { balls[k] = enclosing_ball(bodies[k]); });
  const auto clearance = [&](std::size_t a, std::size_t b) {
    return length(balls[a].centre - balls[b].centre) - balls[a].radius - balls[b].radius;
  };
  std::vector<bool> paired(bodies.size());
  for (std::size_t a = 0; a < bodies.size(); ++a) {
    for (std::size_t b = a + 1; b < bodies.size(); ++b) {
      // The first of a pair has the shorter steps, so that its nodes see more of the gap.
      const auto [fine, coarse] =
          bodies[b].longest_step() < bodies[a].longest_step() && !bodies[b].window()
              ? std::pair(b, a)
              : std::pair(a, b);
      if (clearance(a, b) > steps * bodies[coarse].longest_step()) continue;
      pairs_.push_back({.bodies = {fine, coarse}});
      paired[a] = paired[b] = true;
    }
  }
  parallel_for(std::ssize(bodies), [&](Index k) {
    if (paired[k]) charts_[k] = std::make_unique<Chart>(bodies[k]);
  });
  parallel_for(std::ssize(pairs_), [&](Index k) {
    const auto [fine, coarse] = pairs_[k].bodies;
    if (bodies[coarse].window()) return find_height(chart(fine), steps, pairs_[k]);
    find_gap(chart(fine), chart(coarse), steps * bodies[coarse].longest_step(),
             clearance(fine, coarse) <= 0, pairs_[k]);
  });
}

}  // namespace zq
