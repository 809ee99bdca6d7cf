#pragma once

#include <functional>

#include "geometry/bodies/body.h"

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

  /// The distance to the nearest node, or `enough` if that is less.
  [[nodiscard]] double distance(const Vec3& point, double enough) const {
    return search(point, false, enough).distance;
  }

  /// The nodes that are less than their own step farther from a point than the nearest is. Those
  /// around the body's nearest point are among them.
  [[nodiscard]] std::vector<Index> within_a_step_of_nearest(const Vec3& point) const;

  /// The nodes along an axis of the smallest rectangles, which start at multiples of that.
  static int span(const Grid& grid, int axis) {
    return grid.dimension == 3 ? 8 : axis == 0 ? 64 : 1;
  }
  /// Visits the first place (i, j) of each of those rectangles that may reach into a ball. Its
  /// radius is `steps` times the longest step of any that lies within `steps` of its own.
  void visit_tiles_near(const Vec3& point, double steps,
                        const std::function<void(std::array<Index, 2>)>& visit) const;

 private:
  struct Tile {
    Range columns;
    Range rows;
    Vec3 low{};
    Vec3 high{};
    double longest_step = 0;
    /// The first of its two halves, or 0 for a leaf.
    Index halves = 0;

    [[nodiscard]] double squared_gap(const Vec3& point) const;
  };

  void build(Index index);
  /// Visits the leaves that lie, with all their parents, within radius(tile) of a point.
  template <class Radius, class Visit>
  void descend(const Vec3& point, const Radius& radius, const Visit& visit) const;
  [[nodiscard]] Found search(const Vec3& point, bool in_steps, double enough) const;

  const Body& body_;
  std::vector<Tile> tiles_;
};

/// The number of points within so many steps of a node.
Index count_within(const Body& body, const Vectors& points, double steps);

}  // namespace zq
