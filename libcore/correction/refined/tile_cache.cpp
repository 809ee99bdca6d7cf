#include "correction/refined/tile_cache.h"

#include "correction/refined/tile_math.h"

namespace zq {
namespace {

/// Memory that the thread has used before is far quicker than new pages.
std::vector<std::unique_ptr<Tile>>& spare_tiles() {
  thread_local std::vector<std::unique_ptr<Tile>> spare;
  return spare;
}

}  // namespace

std::size_t TileCache::Hash::operator()(const Key& key) const {
  const auto first = [&](int axis) { return static_cast<std::size_t>(key.first[axis]); };
  return (first(0) * 1'000'003 + first(1)) * 4099 +
         static_cast<std::size_t>(key.depth[0] * 64 + key.depth[1]) +
         static_cast<std::size_t>(key.shift.value_or(0) * 1e9);
}

TilePoint TileCache::point(const Chart& chart, Depth depth, std::array<Index, 2> place,
                           RingShift shift) {
  const Index span_u = Tile::span(chart.body().grid(), 0);
  const Index span_v = Tile::span(chart.body().grid(), 1);
  // Spans are powers of 2.
  const std::array first{place[0] & -span_u, place[1] & -span_v};
  std::unique_ptr<Tile>& tile = tiles_[{&chart, depth, first, shift}];
  if (!tile) {
    if (spare_tiles().empty()) spare_tiles().push_back(std::make_unique<Tile>());
    tile = std::move(spare_tiles().back());
    spare_tiles().pop_back();
    tile->chart = &chart;
    tile->depth = depth;
    tile->first = first;
    tile->shift = shift;
    tile->children = {};
    tile->densities.clear();
    shape_tile(*tile);
  }
  return {tile.get(), static_cast<int>(place[0] - first[0] + span_u * (place[1] - first[1]))};
}

const Tile* TileCache::child(const Tile& parent, Depth depth, std::array<int, 2> halves,
                             RingShift shift) {
  const std::array more{depth[0] - parent.depth[0], depth[1] - parent.depth[1]};
  const Tile*& known = parent.children[more[0] + 2 * more[1] - 1][halves[0] + 2 * halves[1]];
  if (known != nullptr && known->shift == shift) return known;
  std::array<Index, 2> first{};
  for (int axis = 0; axis < 2; ++axis) {
    first[axis] =
        (parent.first[axis] << more[axis]) + Index{halves[axis]} * Tile::span(parent.grid(), axis);
    if (first[axis] >= Tile::count(parent.grid(), axis, depth[axis])) return nullptr;
  }
  return known = point(*parent.chart, depth, first, shift).tile;
}

void TileCache::clear() {
  for (auto& entry : tiles_) {
    if (entry.second) spare_tiles().push_back(std::move(entry.second));
  }
  tiles_.clear();
}

}  // namespace zq
