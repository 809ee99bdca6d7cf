#pragma once

#include <unordered_map>

#include "correction/refined/tile.h"

namespace zq {

/// The tiles that neighbouring targets and all kernels share, made as they are asked for. It
/// belongs to one thread. A tile depends on nothing but its place, so results do not depend on the
/// cache.
class TileCache {
 public:
  TileCache() = default;
  ~TileCache() { clear(); }
  TileCache(const TileCache&) = delete;
  TileCache& operator=(const TileCache&) = delete;

  /// The point at a place, in steps of the depth, which must lie on the grid.
  TilePoint point(const Chart& chart, Depth depth, std::array<Index, 2> place,
                  RingShift shift = {});
  /// The tile at a depth that is one more along either axis or both, over the first (0) or the
  /// second (1) half of each such axis; null beyond the grid's end.
  const Tile* child(const Tile& parent, Depth depth, std::array<int, 2> halves, RingShift shift);

  [[nodiscard]] Index size() const { return std::ssize(tiles_); }
  /// Ends the life of all its tiles.
  void clear();

 private:
  struct Key {
    const Chart* chart;
    Depth depth;
    std::array<Index, 2> first;
    RingShift shift;
    bool operator==(const Key&) const = default;
  };
  struct Hash {
    std::size_t operator()(const Key& key) const;
  };

  std::unordered_map<Key, std::unique_ptr<Tile>, Hash> tiles_;
};

}  // namespace zq
