#pragma once

#include <span>

#include "geometry/bodies/boundary.h"
#include "geometry/corners/grading.h"
#include "geometry/corners/outline.h"

namespace zq {

/// An outline with a grading for each edge. Their nodes follow one another on one periodic grid.
struct Patches {
  Outline outline;
  std::vector<Grading> gradings;

  [[nodiscard]] std::vector<Index> counts() const;
};

Samples samples_of(Patches corners);

/// With so many nodes on each edge. They come as near to the corners as their count and the
/// rounding of their coordinates allow, times `clearance`. Edges that are to be graded `alike` all
/// allow for the worst rounding, so that they can be copies of one another.
Samples graded_samples(Outline outline, std::span<const Index> counts, double clearance = 1,
                       bool alike = false);

/// Shares some nodes among the edges: some to each for its ends, and the rest by length. No edge
/// gets fewer than a grading needs, so the sum may be larger.
std::vector<Index> shared_counts(const Outline& outline, Index nodes);

/// For each node, a factor that is 1 in the middle of an edge, and falls like the distance to a
/// corner. It is the same function on every grid, and 1 on a smooth body.
std::vector<double> corner_tapers(const Boundary& boundary);

/// A field on a curve with corners, at the nodes of another grid of that curve. Each edge's values
/// are interpolated on their own, and go on as constants beyond its ends.
Field regraded(const Field& field, const Patches& from, const Patches& to);

/// A field like the error of such local polynomials.
Field likely_local_error(const Patches& corners, const Field& field);

}  // namespace zq
