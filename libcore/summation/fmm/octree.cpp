#include "summation/fmm/octree.h"

#include <algorithm>
#include <limits>

namespace zq {
namespace {

/// Moves bit b to bit dimension times b. Each step halves the groups of bits that are still
/// together.
std::uint64_t spread_bits(std::uint64_t x, int dimension) {
  if (dimension == 2) {
    x = (x | x << 16) & 0x0000ffff0000ffff;
    x = (x | x << 8) & 0x00ff00ff00ff00ff;
    x = (x | x << 4) & 0x0f0f0f0f0f0f0f0f;
    x = (x | x << 2) & 0x3333333333333333;
    return (x | x << 1) & 0x5555555555555555;
  }
  x = (x | x << 32) & 0x001f00000000ffff;
  x = (x | x << 16) & 0x001f0000ff0000ff;
  x = (x | x << 8) & 0x100f00f00f00f00f;
  x = (x | x << 4) & 0x10c30c30c30c30c3;
  return (x | x << 2) & 0x1249249249249249;
}

}  // namespace

RootCube RootCube::around(const Vectors& a, const Vectors& b, int dimension) {
  Vec3 low{};
  Vec3 high{};
  for (int c = 0; c < 3; ++c) {
    const auto [a_low, a_high] = std::minmax_element(a.axis[c].begin(), a.axis[c].end());
    const auto [b_low, b_high] = std::minmax_element(b.axis[c].begin(), b.axis[c].end());
    low[c] = std::min(*a_low, *b_low);
    high[c] = std::max(*a_high, *b_high);
  }
  const Vec3 extent = high - low;
  // A single point needs a cube too.
  const double longest = std::max({extent[0], extent[1], extent[2], 1e-12 * length(low), 1e-100});
  // With a short edge and a corner on a coarse binary grid, all box centres are exact, so the
  // offsets between them are exactly those that the translations assume.
  const double unit = std::ldexp(1.0, std::ilogb(longest) - 8);
  RootCube root{{}, (std::ceil(longest / unit) + 2) * unit, dimension};
  for (int c = 0; c < 3; ++c) root.corner[c] = std::floor(low[c] / unit) * unit;
  return root;
}

Vec3 RootCube::centre(int level, const Cell& cell) const {
  return corner +
         edge_at(level) * Vec3{cell[0] + 0.5, cell[1] + 0.5, dimension == 2 ? 0 : cell[2] + 0.5};
}

Octree::Octree(const Vectors& points, const RootCube& root)
    : root_(root), levels_(root.deepest() + 1) {
  std::vector<std::pair<std::uint64_t, Index>> sorted(points.size());
  const double cells_in_unit = 1 / root.edge_at(root.deepest());
  for (Index i = 0; i < points.size(); ++i) {
    const Vec3 place = cells_in_unit * (points[i] - root.corner);
    std::uint64_t key = 0;
    for (int c = 0; c < root.dimension; ++c)
      key |= spread_bits(static_cast<std::uint64_t>(place[c]), root.dimension) << c;
    sorted[i] = {key, i};
  }
  std::sort(sorted.begin(), sorted.end());
  for (const auto& [key, index] : sorted) {
    keys_.push_back(key);
    order_.push_back(index);
  }
  points_ = points.select(order_);
  levels_[0].push_back(make_box(0, {0, points.size()}, {}));
}

Box Octree::make_box(int level, Range points, const Cell& cell) const {
  const Vec3 centre = root_.centre(level, cell);
  double square = 0;
  for (Index i = points.first; i < points.last; ++i)
    square = std::max(square, dot(points_[i] - centre, points_[i] - centre));
  return {points, cell, std::sqrt(square) / root_.edge_at(level), {}};
}

Range Octree::children(int level, Index box) {
  Box& parent = levels_[level][box];
  if (parent.children.size() > 0) return parent.children;
  std::vector<Box>& next = levels_[level + 1];
  const int shift = root_.dimension * (root_.deepest() - level - 1);
  parent.children.first = std::ssize(next);
  for (Index first = parent.points.first; first < parent.points.last;) {
    const std::uint64_t prefix = keys_[first] >> shift;
    const Index last = std::lower_bound(keys_.begin() + first, keys_.begin() + parent.points.last,
                                        (prefix + 1) << shift) -
                       keys_.begin();
    Cell cell{};
    for (int c = 0; c < root_.dimension; ++c)
      cell[c] = 2 * parent.cell[c] + static_cast<int>(prefix >> c & 1);
    next.push_back(make_box(level + 1, {first, last}, cell));
    first = last;
  }
  parent.children.last = std::ssize(next);
  return parent.children;
}

}  // namespace zq
