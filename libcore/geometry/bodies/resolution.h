#pragma once

#include <optional>

#include "geometry/bodies/boundary.h"

namespace zq {

/// How well a grid resolves its shape. All is 0 with corners, where the outline is the shape.
struct Resolution {
  /// The tangents' largest Fourier coefficient in the top quarter of the band, over their largest
  /// one. 0 on an open patch.
  double spectral_tail = 0;
  /// The tangents' distance from the derivatives of the points, relative to their size.
  double tangent_mismatch = 0;
  /// The largest angle between neighbouring normals, in radians, and where it is.
  double largest_turn = 0;
  Index turn_node = 0;
  /// Two nodes that are far apart on the grid and within about 1.5 steps in space, if any are.
  std::optional<std::array<Index, 2>> contact;
};
Resolution measure_resolution(const Body& body);

/// Whether the spectral tail alone is a fault.
bool rough(const Body& body);

/// What is wrong with the resolution, with a remedy; empty when nothing is. For a rule
/// that `refines`, contact is a fault only where the shape crosses itself.
std::string resolution_fault(const Body& body, const Resolution& resolution, bool refines = false);

void warn_if_unresolved(const Body& body);

void warn_of_fixed_rule_at_corners();

/// Warns of a density on an open patch that does not vanish at the edges.
void warn_if_cut_off(const Grid& grid, const Field& density);

/// Two bodies that come within 3 steps of each other, if any do.
std::optional<std::array<std::size_t, 2>> near_bodies(const Boundary& boundary);

}  // namespace zq
