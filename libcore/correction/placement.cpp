#include "correction/placement.h"

#include <algorithm>

namespace zq {

PlacedStencil::PlacedStencil(const Stencil& stencil, const Grid& grid, Index first_node)
    : grid_(grid), first_node_(first_node), size_(std::ssize(stencil)) {
  for (Index place = 0; place < size_; ++place) {
    const Offset offset = stencil[place];
    if (place > 0 && stencil[place - 1] == Offset{offset.mu - 1, offset.nu}) {
      ++lines_.back().count;
    } else {
      lines_.push_back({offset, 1, place});
    }
  }
}

void PlacedStencil::place(Index node, Index first_place, std::vector<Run>& runs) const {
  const Index i = (node - first_node_) % grid_.nu;
  const Index j = (node - first_node_) / grid_.nu;
  runs.resize(2 * lines_.size());
  Run* next = runs.data();
  for (const Line& line : lines_) {
    place_line(grid_, i + line.first.mu, j + line.first.nu, line.count, [&](const Run& run) {
      *next++ = {static_cast<std::int32_t>(first_node_ + run.node), run.count,
                 first_place + line.place + run.place};
    });
  }
  runs.resize(next - runs.data());
  const auto earlier = [](const Run& a, const Run& b) { return a.node < b.node; };
  if (!std::is_sorted(runs.begin(), runs.end(), earlier))
    std::sort(runs.begin(), runs.end(), earlier);
}

}  // namespace zq
