#pragma once

#include "geometry/body.h"

namespace zq {

/// Finds the node nearest to a point, through boxes around rectangles of the grid. It refers to the
/// geometry.
class NodeSearch {
 public:
  explicit NodeSearch(const Body& body);

  struct Found {
    Index node = -1;
    double distance = 0;
  };

  [[nodiscard]] Found nearest(const Vec3& point) const;
  /// The least distance to a node in units of that node's own step, or `enough` if that is less.
  [[nodiscard]] double clearance(const Vec3& point, double enough) const;

 private:
  struct Tile {
    Range columns;
    Range rows;
    Vec3 low{};
    Vec3 high{};
    double longest_step = 0;
    /// The first of its two halves, or 0 for a leaf.
    Index halves = 0;
  };

  void build(Index index);
  [[nodiscard]] Found search(const Vec3& point, bool in_steps, double enough) const;

  const Body& body_;
  std::vector<Tile> tiles_;
};

}  // namespace zq
