#pragma once

#include <span>
#include "geometry/bodies/boundary.h"
#include "geometry/patches/patches.h"

namespace zq {

/// One patch of a boundary, with what the graded rule keeps of it. It refers to the body.
struct Track {
  /// In the order of the nodes.
  static std::vector<Track> all_of(const Boundary& boundary, Complex wavenumber);
  /// The one of those with a node of the boundary, or null if that lies on a smooth body.
  static const Track* holding(std::span<const Track> tracks, Index node);

  const Patch* patch = nullptr;
  std::size_t body = 0;
  /// The patch's first node, in the boundary's list.
  Index first = 0;
  double orientation = 1;
  /// By axis: its greatest length, its turning, and the radians of waves and bends along it.
  std::array<double, 2> lengths{};
  std::array<double, 2> turnings{};
  std::array<double, 2> phases{};

  /// On a curve, the Gauss points of each whole cell. They serve all targets that are not near it.
  struct Point {
    Anchored point;
    Vec3 area{};
    double step = 0;
  };
  static constexpr Index kPointsACell = 10;
  std::vector<Point> points{};

  [[nodiscard]] const Face& face() const { return patch->face; }
  [[nodiscard]] const Axis& axis(int which) const { return *patch->axes[which]; }
  [[nodiscard]] Index node(Index across, Index along) const {
    return first + across + patch->count(0) * along;
  }
};

/// A target, placed so that its distances to the nearest points of the boundary do not cancel.
struct GradedTarget {
  Anchored point;
  Vec3 normal{};
  /// If it lies on or near a track: that track, a place on it, and the way from there to the
  /// target.
  const Track* track = nullptr;
  Place place{};
  Vec3 lift{};
  /// If it is the node at that place, its number.
  Index node = -1;
};

/// What the integrals over a track must reach, as PanelNeeds has it.
struct IntegralNeeds {
  double decays = 0;
  double band = 1;
  /// Whether some kernel is one, and so has terms far larger than their sum.
  bool finite_part = false;
};

/// The nodes of a track that have entries in one row: a range across it, on some of its lines.
struct Stretch {
  const Track* track = nullptr;
  Range across{0, 1};
  /// They rise.
  std::vector<Index> lines{};
  /// Of its nodes, in the boundary's list, the nearest to the target.
  Index nearest = -1;
  double distance = std::numeric_limits<double>::infinity();
};

}  // namespace zq
