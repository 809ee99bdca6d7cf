#pragma once

#include "correction/graded/track.h"
#include "correction/refined/error_model.h"
#include "geometry/interpolation/atlas.h"

namespace zq {

/// Finds the nodes of tracks whose terms in the plain sum miss a demand at some target. It refers
/// to the atlas and the tracks.
class NearNodes {
 public:
  NearNodes(const Atlas& atlas, std::span<const Track> tracks, const Demand& demand);

  /// In the order of the tracks, without those of a body that is left out.
  [[nodiscard]] std::vector<Stretch> operator()(const Vec3& point,
                                                std::optional<std::size_t> left_out = {}) const;

  /// No row on a curve reaches more steps.
  static constexpr double kMostSteps = 20;

 private:
  /// The nodes of one cell across a surface and one along it.
  struct Block {
    const Track* track = nullptr;
    std::array<Range, 2> nodes;
    Ball ball;
    /// From this distance on, the plain sum serves.
    double reach = 0;
    /// On a substrate's plane, its least distance from the centre.
    double inner = 0;
  };

  /// Whether a track belongs to a plane, and the plain sum serves for its nodes from this radius
  /// on.
  [[nodiscard]] bool lies_beyond(const Track& track, double radius, const Vec3& point) const;
  void add_on_curves(const Vec3& point, std::vector<Stretch>& stretches) const;
  void add_on_block(const Block& block, const Vec3& point, std::vector<Stretch>& stretches) const;

  const Atlas& atlas_;
  std::span<const Track> tracks_;
  /// On a curve, a row has the nodes whose shares come within so many steps of the target.
  double steps_;
  bool twinned_;
  /// By body, with a ball that holds all their reaches.
  std::vector<std::pair<Ball, std::vector<Block>>> blocks_;
};

}  // namespace zq
