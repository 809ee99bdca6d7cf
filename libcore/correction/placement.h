#pragma once

#include <cstdint>

#include "geometry/bodies/grid.h"
#include "rules/stencil.h"

// From offsets on a grid to nodes.
namespace zq {

/// Consecutive blocks of a list, from `place` on, that belong to consecutive nodes.
struct Run {
  std::int32_t node = 0;
  std::int32_t count = 0;
  Index place = 0;
};

/// Calls visit(run) for the pieces of the points (i + k, j), 0 <= k < count, with k as their place.
/// They continue across the seams of a periodic grid, and end at the edges of an open one.
template <class Visit>
ZQ_GENERIC void place_line(const Grid& grid, Index i, Index j, Index count, const Visit& visit) {
  if (!grid.periodic && (j < 0 || j >= grid.nv)) return;
  const Index row_start = grid.nu * wrap(j, grid.nv);
  const Index end = grid.periodic ? count : std::min(count, grid.nu - i);
  for (Index k = grid.periodic ? 0 : std::max<Index>(-i, 0); k < end;) {
    const Index column = wrap(i + k, grid.nu);
    const Index length = std::min(end - k, grid.nu - column);
    visit(Run{static_cast<std::int32_t>(row_start + column), static_cast<std::int32_t>(length), k});
    k += length;
  }
}

/// A stencil on the grid of a body, whose first node has some number in its boundary.
class PlacedStencil {
 public:
  PlacedStencil(const Stencil& stencil, const Grid& grid, Index first_node);

  [[nodiscard]] Index size() const { return size_; }
  /// Whether no edge cuts it.
  [[nodiscard]] bool always_whole() const { return grid_.periodic; }
  /// Sets the runs around a node, by rising node. The stencil's first point gets `first_place`.
  void place(Index node, Index first_place, std::vector<Run>& runs) const;

 private:
  /// Neighbours along u.
  struct Line {
    Offset first;
    Index count = 0;
    Index place = 0;
  };

  Grid grid_;
  Index first_node_;
  Index size_;
  std::vector<Line> lines_;
};

}  // namespace zq
