#pragma once

#include <optional>

#include "geometry/bodies/body.h"

namespace zq {

/// A proper orthogonal matrix, by rows.
using Rotation = std::array<Vec3, 3>;
inline constexpr Rotation kNoRotation{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

inline Vec3 rotated(const Rotation& q, const Vec3& x) {
  return {dot(q[0], x), dot(q[1], x), dot(q[2], x)};
}
/// By the inverse.
inline Vec3 rotated_back(const Rotation& q, const Vec3& x) {
  return x[0] * q[0] + x[1] * q[1] + x[2] * q[2];
}

/// The mean of the nodes, which moves with the body.
Vec3 centre_of(const Body& body);

/// The Q with b's node k - b's centre = Q (a's node k - a's centre) for every k, to a little above
/// round-off, if there is one. For curves it turns about the z axis. Unlike bodies mostly cost a
/// few operations, and like ones three passes over the nodes.
std::optional<Rotation> rotation_between(const Body& a, const Body& b);

/// A row takes back the punctured sum's nearest terms, which it computes from a's points. Returns
/// the largest change of such a term, relative to the operator, when the row serves b instead.
double error_of_copying(const Body& a, const Body& b, const Rotation& rotation, bool finite_part);

}  // namespace zq
