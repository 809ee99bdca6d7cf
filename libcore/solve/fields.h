#pragma once

#include "summation/kernel_sum.h"
#include "support/fields.h"

// Exact solutions.
namespace zq {

/// Point sources: charges, Stokeslets, or electric dipoles. The strengths are interleaved.
struct PointSources {
  Vectors positions;
  Field strengths;

  /// The sum of the strengths, by component.
  [[nodiscard]] Field net_strength() const;
};

/// The sources' field under a kernel without n_y.
Field source_field(const Kernel& kernel, const PointSources& sources, const Cloud& targets);

/// A field that falls on the bodies. It is one of three kinds.
struct Incident {
  /// Of plane waves e^(i k direction . x), each a problem of its own. They are unit vectors.
  Vectors directions{};
  PointSources sources{};
  /// The E of Laplace's potential -E . x.
  std::optional<Vec3> uniform{};
  /// Each plane wave at the origin: for Maxwell its E. Empty for scalar waves that are 1 there.
  std::vector<Components> amplitudes{};

  /// Takes one polarization for all plane waves, or one for each. Refuses any that is not
  /// transverse.
  void polarize(std::vector<Components> given);
  /// Some of its problems.
  [[nodiscard]] Incident select(const std::vector<Index>& columns) const;

  /// In the medium of this single layer: the values, or at points with normals the slopes along
  /// those. For Maxwell it is E, or if `magnetic` curl E / (i k).
  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, bool magnetic = false) const;
  /// The far field of the sources.
  [[nodiscard]] Columns far(const Kernel& single, const Vectors& toward, bool magnetic) const;
};

}  // namespace zq
