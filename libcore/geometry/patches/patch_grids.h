#pragma once

// The choice of each patch's axes.
#include <span>

#include "geometry/patches/patches.h"

namespace zq {

/// How near the nodes come to corners and edges.
struct Closeness {
  /// They end so many times farther away than the rounding of their coordinates asks for.
  double clearance = 1;
  /// Whether a curve's sides all allow for the worst rounding, so that they can be copies of one
  /// another. A surface's faces always do.
  bool alike = false;
  /// The powers of a surface's Crowding. More of it gains at the edges, and loses along the faces.
  enum class Level {
    /// The usual one, or on a grid of a few nodes an axis the next.
    by_counts,
    /// 1 at sharp edges, and else 0.
    light,
    /// 1 wherever densities are singular.
    usual,
    /// 2 at sharp edges. It serves a solve, but the plain sum's terms at an edge grow so large that
    /// values there lose their digits to round-off.
    strong,
  };
  Level level = Level::by_counts;
  /// Whether a surface's sharp tips are to hold densities that are unbounded there. Bounded ones
  /// then have fewer digits beside them.
  bool steep_tips = false;

  bool operator==(const Closeness&) const = default;
};

/// With about the counts that Patches::counts() is to have. A body of revolution has the first for
/// its ring.
Samples graded_samples(Patches shape, std::span<const Index> counts, Closeness closeness = {});

/// The counts that those give, which are no lower, and the number of nodes.
std::vector<Index> counts_in_use(const Patches& shape, std::vector<Index> counts);
double nodes_with(const Patches& shape, const std::vector<Index>& counts);

/// Refuses too many nodes.
Grid grid_with(const Patches& shape, const std::vector<Index>& counts);

/// Whether the rounding of their coordinates keeps some of a surface's nodes off its edges.
bool rounding_holds_back(Patches surface, const std::vector<Index>& counts, Closeness closeness);

/// The one that leaves the least error with these counts, and with waves of this wavenumber.
Closeness::Level level_for(const Patches& surface, const std::vector<Index>& counts,
                           double wavenumber);

/// How many times the nodes of a cube's edge each axis of a surface needs, by its length.
std::vector<double> relative_counts(const Patches& surface);

/// Shares the nodes of a size among the patches. No axis gets fewer than it needs, so the sum may
/// be larger. NUxNV is for a body of revolution.
std::vector<Index> shared_counts(const Patches& shape, Size size);

/// The counts for a shape without a size.
std::vector<Index> usual_counts(const Patches& shape);

}  // namespace zq
