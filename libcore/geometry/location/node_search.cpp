#include "geometry/location/node_search.h"

#include <algorithm>
#include <limits>

namespace zq {

NodeSearch::NodeSearch(const Body& body)
    : body_(body), tiles_{{{0, body.grid().nu}, {0, body.grid().nv}}} {
  build(0);
}

void NodeSearch::build(Index index) {
  Tile tile = tiles_[index];
  tile.low = tile.high = body_.points()[tile.columns.first + body_.grid().nu * tile.rows.first];
  const auto include = [&](const Vec3& low, const Vec3& high, double step) {
    for (int c = 0; c < 3; ++c) {
      tile.low[c] = std::min(tile.low[c], low[c]);
      tile.high[c] = std::max(tile.high[c], high[c]);
    }
    tile.longest_step = std::max(tile.longest_step, step);
  };
  const std::array spans{span(body_.grid(), 0), span(body_.grid(), 1)};
  const std::array leaves{ceil_div(tile.columns.size(), spans[0]),
                          ceil_div(tile.rows.size(), spans[1])};
  if (leaves[0] * leaves[1] == 1) {
    for (Index j = tile.rows.first; j < tile.rows.last; ++j) {
      for (Index i = tile.columns.first; i < tile.columns.last; ++i) {
        const Index node = i + body_.grid().nu * j;
        include(body_.points()[node], body_.points()[node], body_.step_length(node));
      }
    }
  } else {
    const int axis = leaves[0] > leaves[1] ? 0 : 1;
    Range Tile::*const side = axis == 0 ? &Tile::columns : &Tile::rows;
    const Index halves = std::ssize(tiles_);
    tiles_.insert(tiles_.end(), 2, tile);
    (tiles_[halves].*side).last = (tiles_[halves + 1].*side).first =
        (tile.*side).first + leaves[axis] / 2 * spans[axis];
    for (const Index half : {halves, halves + 1}) {
      build(half);
      include(tiles_[half].low, tiles_[half].high, tiles_[half].longest_step);
    }
    tile.halves = halves;
  }
  tiles_[index] = tile;
}

double NodeSearch::Tile::squared_gap(const Vec3& point) const {
  Vec3 gap{};
  for (int c = 0; c < 3; ++c)
    gap[c] = std::max(std::max(low[c] - point[c], point[c] - high[c]), 0.0);
  return dot(gap, gap);
}

template <class Radius, class Visit>
void NodeSearch::descend(const Vec3& point, const Radius& radius, const Visit& visit) const {
  std::array<Index, 64> pending;
  pending[0] = 0;
  for (int count = 1; count > 0;) {
    const Tile& tile = tiles_[pending[--count]];
    if (tile.squared_gap(point) >= radius(tile) * radius(tile)) continue;
    if (tile.halves == 0) {
      visit(tile);
    } else {
      pending[count++] = tile.halves + 1;
      pending[count++] = tile.halves;
    }
  }
}

void NodeSearch::visit_tiles_near(const Vec3& point, double steps,
                                  const std::function<void(std::array<Index, 2>)>& visit) const {
  double longest = 0;
  descend(
      point,
      [&](const Tile& tile) { return tile.longest_step > longest ? steps * tile.longest_step : 0; },
      [&](const Tile& tile) { longest = tile.longest_step; });
  descend(
      point, [&](const Tile&) { return steps * longest; },
      [&](const Tile& tile) {
        visit({tile.columns.first, tile.rows.first});
      });
}

std::vector<Index> NodeSearch::within_a_step_of_nearest(const Vec3& point) const {
  const Found found = nearest(point);
  std::vector<Index> nodes{found.node};
  descend(
      point, [&](const Tile& tile) { return found.distance + tile.longest_step; },
      [&](const Tile& tile) {
        for (Index j = tile.rows.first; j < tile.rows.last; ++j) {
          for (Index i = tile.columns.first; i < tile.columns.last; ++i) {
            const Index node = i + body_.grid().nu * j;
            const double beyond = length(point - body_.points()[node]) - found.distance;
            if (node != found.node && beyond < tile.longest_step &&
                beyond < body_.step_length(node))
              nodes.push_back(node);
          }
        }
      });
  return nodes;
}

NodeSearch::Found NodeSearch::search(const Vec3& point, bool in_steps, double enough) const {
  const auto bound = [&](const Tile& tile) {
    return std::sqrt(tile.squared_gap(point)) / (in_steps ? tile.longest_step : 1);
  };
  Found best{-1, enough};
  std::vector<Index> pending{0};
  while (!pending.empty()) {
    const Tile& tile = tiles_[pending.back()];
    pending.pop_back();
    if (bound(tile) >= best.distance) continue;
    if (tile.halves != 0) {
      const Index nearer = bound(tiles_[tile.halves]) < bound(tiles_[tile.halves + 1]) ? 0 : 1;
      pending.insert(pending.end(), {tile.halves + 1 - nearer, tile.halves + nearer});
      continue;
    }
    for (Index j = tile.rows.first; j < tile.rows.last; ++j) {
      for (Index i = tile.columns.first; i < tile.columns.last; ++i) {
        const Index node = i + body_.grid().nu * j;
        const double distance =
            length(point - body_.points()[node]) / (in_steps ? body_.step_length(node) : 1);
        if (distance < best.distance) best = {node, distance};
      }
    }
  }
  return best;
}

NodeSearch::Found NodeSearch::nearest(const Vec3& point) const {
  return search(point, false, std::numeric_limits<double>::infinity());
}

double NodeSearch::clearance(const Vec3& point, double enough) const {
  return search(point, true, enough).distance;
}

Index count_within(const Body& body, const Vectors& points, double steps) {
  const NodeSearch search(body);
  Index count = 0;
  for (Index k = 0; k < points.size(); ++k)
    count += search.clearance(points[k], steps) < steps ? 1 : 0;
  return count;
}

}  // namespace zq
