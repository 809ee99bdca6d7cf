#pragma once

#include <memory>

#include "correction/graded/near_nodes.h"
#include "correction/graded/point_terms.h"
#include "correction/rows.h"

namespace zq {

/// The corrections for the bodies that have corners or edges, at any target. Each axis of a patch
/// interpolates a density in its own way. A node's entry is the integral of the kernel times that
/// node's share of the density, less its term in the plain sum. share/doc/guides/corners.md and
/// edges.md have the method.
class GradedRule {
 public:
  /// Refuses waves that are too short for the grids.
  GradedRule(std::shared_ptr<const Atlas> atlas, const std::vector<Kernel>& kernels);

  /// Which nodes the rows have for one demand, and how well they are integrated. It refers to the
  /// rule.
  struct Scope {
    NearNodes near;
    IntegralNeeds needs;
  };
  [[nodiscard]] std::shared_ptr<const Scope> scope_for(const Demand& demand) const;

  /// Any node of the boundary.
  [[nodiscard]] GradedTarget target_at(Index node) const;

  /// How a point lies beside the nearest patch.
  struct Location {
    GradedTarget target;
    std::size_t body = 0;
    /// The point at the target's place, with its normal and its shorter step.
    Anchored foot{};
    Vec3 normal{};
    double step = 0;
    /// A point that is on a corner or an edge counts as on the nearest node.
    bool on_it = false;
    /// To the next patch.
    double room = std::numeric_limits<double>::infinity();
  };
  /// Empty if no patch is within reach.
  [[nodiscard]] std::optional<Location> locate(const Vec3& point, const Scope& scope) const;

  /// Gives each kernel its row, unless no patch is within reach. A node within a step of the target
  /// may be left out of the plain sum, and `puncture` is then set to it. If it is set already, no
  /// other node is. The rows may leave out one body.
  bool find_rows(const GradedTarget& target, const Scope& scope,
                 std::optional<std::size_t> left_out, Index& puncture,
                 std::vector<BlockRows>& rows) const;

 private:
  [[nodiscard]] Location location_on(const Track& track, const Vec3& point) const;
  void subtract_plain_sum(const Stretch& stretch, const Vec3& point, const Vec3& normal,
                          Index puncture, std::span<double> entries) const;
  void append_entries(const Stretch& stretch, std::span<const double> entries,
                      std::vector<BlockRows>& rows) const;

  std::shared_ptr<const Atlas> atlas_;
  std::vector<Kernel> kernels_;
  PointTerms terms_;
  std::vector<Track> tracks_;
};

}  // namespace zq
