#pragma once

#include <memory>

#include "correction/graded/cell_points.h"
#include "correction/graded/point_terms.h"
#include "correction/rows.h"
#include "geometry/interpolation/atlas.h"

namespace zq {

/// The corrections for the curves that have corners, at any target. A density is a polynomial in
/// each cell, through the 16 nearest nodes of its track. A node's entry is the integral of the
/// kernel times that node's share of the density, less its term in the plain sum. That difference
/// falls like the 17th power of the distance. share/doc/guides/corners.md has the method.
class GradedRule {
 public:
  /// Refuses waves that are too short for the grids.
  GradedRule(std::shared_ptr<const Atlas> atlas, const std::vector<Kernel>& kernels);

  /// A row has the nodes whose shares come within so many steps of the target. A `check` goes
  /// farther than any other rule.
  static double reach_for(double tolerance, bool check);

  /// Any node of the boundary.
  [[nodiscard]] GradedTarget target_at(Index node) const;

  /// How a point lies beside the nearest track.
  struct Location {
    GradedTarget target;
    Track::Point foot;
    /// To the next track.
    double room = std::numeric_limits<double>::infinity();
  };
  /// Empty if no track is within reach.
  [[nodiscard]] std::optional<Location> locate(const Vec3& point, double reach) const;

  /// Gives each kernel its row, unless no track is within reach. A node within a step of the target
  /// may be left out of the plain sum, and `puncture` is then set to it. If it is set already, no
  /// other node is.
  bool find_rows(const GradedTarget& target, double reach, Index& puncture,
                 std::vector<BlockRows>& rows) const;

 private:
  /// A row's part on one track.
  struct Stretch {
    std::size_t track = 0;
    /// Counted from the track's first node, and rising.
    std::vector<Index> nodes{};
    /// Each cell, with the end of its quadrature points in their list.
    std::vector<std::pair<Index, Index>> cells{};
  };

  [[nodiscard]] std::size_t track_of(Index node) const;
  /// With only the nodes that lie near the point.
  [[nodiscard]] std::vector<Stretch> stretches_near(const Vec3& point, double reach) const;
  void add_cells(Stretch& stretch, CellPoints& points) const;
  void add_entries(const std::vector<Stretch>& stretches, const CellPoints& points, Index puncture,
                   const std::vector<double>& terms, BlockRows& rows) const;

  std::shared_ptr<const Atlas> atlas_;
  std::vector<Track> tracks_;
  /// By track and cell.
  std::vector<std::vector<CellPanel>> usual_;
  std::vector<Kernel> kernels_;
  PointTerms terms_;
};

}  // namespace zq
