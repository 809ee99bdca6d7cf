#pragma once

#include "correction/graded/cell_rules.h"
#include "correction/graded/track.h"
#include "geometry/interpolation/basis.h"
#include "summation/direct.h"

namespace zq {

/// A target, placed so that its distances to the nearest points of the boundary do not cancel.
struct GradedTarget {
  Anchored point;
  Vec3 normal{};
  /// If it lies on or near a track: that track, a place on it, and the way from there to the
  /// target.
  const Track* track = nullptr;
  double place = 0;
  Vec3 lift{};
  /// Whether it is the node at that place.
  bool is_node = false;
};

/// The weights of the 16 nodes whose polynomial gives a density within a cell.
using Cardinals = std::array<double, Basis::kMostWidth>;

/// The panel rule on one whole cell, which serves all targets that are not near it.
struct CellPanel {
  CellPanel(const Track& track, Index cell);

  std::array<Track::Point, kPanelNodes> points;
  std::array<Vec3, kPanelNodes> normals{};
  std::array<double, kPanelNodes> weights{};
};

/// Quadrature points that integrate any kernel times a polynomial over cells, for one target.
class CellPoints {
 public:
  /// Starts anew. It refers to the target.
  void aim(const GradedTarget& target);

  /// Adds the points of one cell, whose panel is `usual`.
  void add_cell(const Track& track, Index cell, const CellPanel& usual);

  /// Adds a point without cardinals, after all cells.
  void add_point(const Vec3& offset, const Vec3& normal, double weight);

  /// Relative to the target.
  [[nodiscard]] const Cloud& sources() const { return sources_; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  [[nodiscard]] const std::vector<Cardinals>& cardinals() const { return cardinals_; }

 private:
  /// Shifts count steps from a base: the target's place on its own track, and else the cell's
  /// start.
  struct Cell {
    const Track& track;
    double base = 0;
    /// The shift of the cell's start.
    double start = 0;
    bool own = false;
  };

  /// The offset from the target, and the step.
  [[nodiscard]] std::array<Vec3, 2> seen(const Cell& cell, double shift) const;
  void add_shifted(const Cell& cell, double shift, double weight);
  void add_panels(const Cell& cell, double from, double to, int depth);

  const GradedTarget* target_ = nullptr;
  Cloud sources_;
  std::vector<double> weights_;
  std::vector<Cardinals> cardinals_;
};

}  // namespace zq
