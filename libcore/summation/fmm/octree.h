#pragma once

#include <cstdint>

#include "support/vectors.h"

namespace zq {

using Cell = std::array<int, 3>;

/// The cube that the trees of the sources and of the targets both divide; in the plane, a square.
struct RootCube {
  Vec3 corner{};
  double edge = 1;
  int dimension = 3;

  static RootCube around(const Vectors& a, const Vectors& b, int dimension = 3);
  /// The level whose cells are told apart by the 60 bits of a key.
  [[nodiscard]] int deepest() const { return 60 / dimension; }
  [[nodiscard]] double edge_at(int level) const { return std::ldexp(edge, -level); }
  [[nodiscard]] Vec3 centre(int level, const Cell& cell) const;
};

struct Box {
  /// Its points, in the tree's order.
  Range points;
  Cell cell{};
  /// The distance from its centre to its farthest point, in edges.
  double radius = 0;
  /// Among the next level's boxes; empty until it is split.
  Range children;
};

/// Points in Morton order, with boxes made level by level as they are asked for.
class Octree {
 public:
  Octree(const Vectors& points, const RootCube& root);

  /// The original index of each point.
  [[nodiscard]] const std::vector<Index>& order() const { return order_; }
  [[nodiscard]] const Vectors& points() const { return points_; }
  [[nodiscard]] const std::vector<Box>& boxes(int level) const { return levels_[level]; }

  /// Splits a box unless it is split already, and returns its children.
  Range children(int level, Index box);

 private:
  [[nodiscard]] Box make_box(int level, Range points, const Cell& cell) const;

  RootCube root_;
  std::vector<std::uint64_t> keys_;
  std::vector<Index> order_;
  Vectors points_;
  std::vector<std::vector<Box>> levels_;
};

}  // namespace zq
