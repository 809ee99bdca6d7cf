#pragma once

#include <functional>
#include <optional>

#include "geometry/bodies/boundary.h"
#include "geometry/symmetry/copies.h"

namespace zq {

/// In roundings of the largest coordinate, how far nodes may lie from their images and still count
/// as those. Moving a body takes a few, and resampling it some tens.
inline constexpr double kCongruenceRoundings = 256;

/// The mean of the nodes, which moves with the body.
Vec3 centre_of(const Body& body);

/// The Q with b's node k - b's centre = Q (a's node k - a's centre) for every k, to a little above
/// round-off, if there is one. For curves it turns about the z axis. Unlike bodies mostly cost a
/// few operations, and like ones three passes over the nodes.
std::optional<Rotation> rotation_between(const Body& a, const Body& b);

/// Bodies that are moved copies of the first.
struct LikeBodies {
  BodyList bodies;
  /// From the first to each.
  std::vector<Rotation> rotations{kNoRotation};

  /// Their nodes in a field that has only those of some bodies, which rise.
  [[nodiscard]] Copies nodes_among(const Boundary& boundary, const BodyList& present) const;
};

/// Whether a body that is a copy of an earlier one may also stand for it.
using Likeness = std::function<bool(std::size_t earlier, std::size_t body, const Rotation&)>;
/// Adds a body to the first class that it is like, or else as a new one. Returns whether it is new.
bool sort_into(std::vector<LikeBodies>& classes, const Boundary& boundary, std::size_t body,
               const Likeness& alike);

/// A row takes back the punctured sum's nearest terms, which it computes from a's points. Returns
/// the largest change of such a term, relative to the operator, when the row serves their images.
double error_of_copying(const Body& a, const Vectors& images, const Rotation& rotation,
                        bool finite_part);

}  // namespace zq
