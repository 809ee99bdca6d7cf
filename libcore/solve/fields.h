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

/// The sources' field under a kernel without n_y. At a source, it leaves that one out.
Field source_field(const Kernel& kernel, const PointSources& sources, const Cloud& targets);

}  // namespace zq
