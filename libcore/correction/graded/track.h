#pragma once

#include "geometry/patches/patches.h"

namespace zq {

/// The nodes of an edge between two corners. Places count steps from the first, and cell c spans
/// those from c to c + 1. Two more cells beyond each end node reach the corner. It refers to the
/// body.
class Track {
 public:
  /// Those of a boundary, in the order of its nodes.
  static std::vector<Track> all_of(const Boundary& boundary);

  [[nodiscard]] std::size_t body() const { return body_; }
  /// In the boundary's list.
  [[nodiscard]] Range nodes() const { return nodes_; }
  /// The node, counted from the first, whose value a density has at a whole place.
  [[nodiscard]] Index node_at(Index place) const {
    return std::clamp<Index>(place, 0, nodes_.size() - 1);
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
  /// The fraction of the edge, and its derivative in the place.
  [[nodiscard]] std::pair<Fraction, double> share_at(double place) const;

  std::size_t body_ = 0;
  double orientation_ = 1;
  Range nodes_{};
  const Edge* edge_ = nullptr;
  Grading grading_;
};

}  // namespace zq
