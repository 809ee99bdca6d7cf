#include "geometry/node_search.h"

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
  if (tile.columns.size() * tile.rows.size() <= 64) {
    for (Index j = tile.rows.first; j < tile.rows.last; ++j) {
      for (Index i = tile.columns.first; i < tile.columns.last; ++i) {
        const Index node = i + body_.grid().nu * j;
        include(body_.points()[node], body_.points()[node], body_.step_length(node));
      }
    }
  } else {
    Range Tile::*const side = tile.columns.size() > tile.rows.size() ? &Tile::columns : &Tile::rows;
    const Index halves = std::ssize(tiles_);
    tiles_.insert(tiles_.end(), 2, tile);
    (tiles_[halves].*side).last = (tiles_[halves + 1].*side).first =
        (tile.*side).first + (tile.*side).size() / 2;
    for (const Index half : {halves, halves + 1}) {
      build(half);
      include(tiles_[half].low, tiles_[half].high, tiles_[half].longest_step);
    }
    tile.halves = halves;
  }
  tiles_[index] = tile;
}

NodeSearch::Found NodeSearch::search(const Vec3& point, bool in_steps, double enough) const {
  const auto bound = [&](const Tile& tile) {
    Vec3 gap{};
    for (int c = 0; c < 3; ++c)
      gap[c] = std::max({tile.low[c] - point[c], point[c] - tile.high[c], 0.0});
    return length(gap) / (in_steps ? tile.longest_step : 1);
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

}  // namespace zq
