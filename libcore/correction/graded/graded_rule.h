#pragma once

#include <memory>

#include "correction/graded/cell_points.h"
#include "correction/graded/point_terms.h"
#include "correction/rule.h"

namespace zq {

/// The rows for curves, some of which have corners. A density is a polynomial in each cell, through
/// the 16 nearest nodes of its track. A node's entry is the integral of the kernel times that
/// node's share of the density, less its term in the plain sum. That difference falls like the 17th
/// power of the distance, so a row ends where it is round-off. share/doc/corners.md has the method.
class GradedRule final : public RowRule {
 public:
  /// A `stricter` rule has longer rows. Refuses waves that are too short for the grids.
  GradedRule(std::shared_ptr<const Atlas> atlas, const std::vector<Kernel>& kernels,
             bool stricter = false);

  void compute(Range nodes, RowBlock& block) const override;
  [[nodiscard]] Index piece_size() const override { return 32; }

  [[nodiscard]] const Atlas& atlas() const { return *atlas_; }
  [[nodiscard]] GradedTarget target_at(Index node) const;
  /// Those that a row for this point would reach.
  [[nodiscard]] std::vector<const Track*> tracks_near(const Vec3& point) const;

  /// Adds a row for each kernel. Returns the node that the plain sum must leave out, or -1.
  Index add_row(const GradedTarget& target, RowBlock& block) const;
  /// Leaves a block with no rows.
  void start_block(Range targets, RowBlock& block) const;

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
  [[nodiscard]] std::vector<Stretch> stretches_near(const Vec3& point) const;
  void add_cells(Stretch& stretch, CellPoints& points) const;
  void add_entries(const std::vector<Stretch>& stretches, const CellPoints& points, Index puncture,
                   const std::vector<double>& terms, BlockRows& rows) const;

  std::shared_ptr<const Atlas> atlas_;
  std::vector<Track> tracks_;
  /// By track and cell.
  std::vector<std::vector<CellPanel>> usual_;
  std::vector<Kernel> kernels_;
  double near_steps_;
  PointTerms terms_;
};

}  // namespace zq
