#pragma once

#include <optional>
#include "geometry/bodies/grid.h"
#include "geometry/corners/outline.h"
#include "geometry/patches/axis.h"
#include "geometry/patches/face.h"

namespace zq {

/// A face with an axis across it and one along it. Its nodes are their product, and run across
/// first.
struct Patch {
  Face face;
  std::array<SharedAxis, 2> axes{};
  /// Among the body's.
  Index first = 0;
  Ball ball{};

  [[nodiscard]] Index count(int axis) const { return axes[axis]->nodes(); }
  [[nodiscard]] Range nodes() const { return {first, first + count(0) * count(1)}; }
  /// Of one of the body's nodes.
  [[nodiscard]] Place place_of(Index node) const {
    return {axes[0]->place((node - first) % count(0)), axes[1]->place((node - first) / count(0))};
  }
  [[nodiscard]] Place place_of(Share at) const {
    return {axes[0]->place_of(at[0]), axes[1]->place_of(at[1])};
  }
  [[nodiscard]] Share share(Place at) const {
    return {axes[0]->fraction(at[0]), axes[1]->fraction(at[1])};
  }
};

/// The part of the plane z = 0, or of the line y = 0, that stands for all of it. The half-space
/// below is its inside. share/doc/method/substrates.md explains the choices.
struct PlaneWindow {
  Vec3 centre{};
  /// The window is 1 within this distance, which holds the bodies and the targets.
  double core = 0;
  /// The outer ends of the faces. It is 0 at the last.
  std::vector<double> radii{};
  /// It is so many widths of a Gaussian from its middle to either of those.
  double steepness = 0;
  /// The bodies lie above this radius. Around a ring, a density's mode m falls like e^(-ring_decay
  /// m).
  double footprint = 0;
  double ring_decay = 0;

  [[nodiscard]] double at(const Vec3& point) const {
    const double share = (length(point - centre) - core) / (radii.back() - core);
    return std::erfc(steepness * (2 * share - 1)) / 2;
  }
};

/// A body with corners or edges. Its faces are of one kind, and their areas point to one side.
/// Until it is put on a grid, its patches have no axes.
struct Patches {
  std::vector<Patch> list;
  /// How far the faces may lie from the shape that they came from.
  double uncertainty = 0;
  /// Set for a substrate's plane.
  std::optional<PlaneWindow> window{};

  [[nodiscard]] Face::Kind kind() const { return list.front().face.kind; }
  [[nodiscard]] int dimension() const { return kind() == Face::Kind::side ? 2 : 3; }
  /// The nodes across and along each patch in turn.
  [[nodiscard]] std::vector<Index> counts() const;
  /// For so many nodes. A curve's form one periodic grid. The bands of a body of revolution share
  /// their ring, which is u. Any other surface's nodes form a single row.
  [[nodiscard]] Grid grid_of(Index nodes, Index ring) const;
  /// Refuses faces that their coordinates cannot resolve, and a curve that crosses itself.
  void check() const;
};

/// The sides of a curve, and the way back.
Patches sides_of(const Outline& outline);
Outline outline_of(const Patches& curve);

/// The nodes of patches that have their axes.
Samples samples_of(Patches patches);

}  // namespace zq
