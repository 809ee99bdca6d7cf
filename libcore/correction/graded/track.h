#pragma once

#include "geometry/corners/graded_grid.h"
#include "geometry/interpolation/atlas.h"

namespace zq {

/// A run of nodes along which a curve is smooth: an edge between corners, or a whole smooth curve.
/// Places count steps from its first node, and cell c spans those from c to c + 1. An edge has two
/// more cells beyond each end node, which reach the corner. It refers to the chart.
class Track {
 public:
  /// Those of a boundary, in the order of its nodes.
  static std::vector<Track> all_of(const Atlas& atlas);

  [[nodiscard]] std::size_t body() const { return body_; }
  /// In the boundary's list.
  [[nodiscard]] Range nodes() const { return nodes_; }
  [[nodiscard]] bool closed() const { return edge_ == nullptr; }
  /// The node, counted from the first, whose value a density has at a whole place.
  [[nodiscard]] Index node_at(Index place) const {
    return closed() ? wrap(place, nodes_.size()) : std::clamp<Index>(place, 0, nodes_.size() - 1);
  }
  /// The nodes at each end whose steps shrink by a large factor from one to the next.
  [[nodiscard]] Index steep_nodes() const;
  static constexpr Index kCellsBeyond = 2;

  struct Point {
    Anchored point;
    /// The derivative in the place.
    Vec3 step{};
  };
  [[nodiscard]] Point at(double place) const;
  /// The step alone, up to one beyond the end nodes.
  [[nodiscard]] Vec3 step_at(double place) const;
  [[nodiscard]] Vec3 normal_to(const Vec3& step) const;

  /// Of the point nearest to a target, between the end nodes.
  [[nodiscard]] double nearest_place(const Vec3& target) const;

 private:
  Track(const Chart& chart, std::size_t body, Range nodes)
      : chart_(&chart), body_(body), nodes_(nodes) {}

  /// The fraction of the edge, and its derivative in the place.
  [[nodiscard]] std::pair<Fraction, double> share_at(double place) const;

  const Chart* chart_;
  std::size_t body_;
  Range nodes_;
  const Edge* edge_ = nullptr;
  Grading grading_;
};

}  // namespace zq
