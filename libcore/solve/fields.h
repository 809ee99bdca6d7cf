#pragma once

#include "summation/kernel_sum.h"

// Exact solutions, and arithmetic on fields.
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

/// e^(i k direction . x) at the nodes, or its normal derivative. The direction is normalised.
Field plane_wave(const Body& geometry, Complex wavenumber, const Vec3& direction,
                 bool normal_derivative);

Field scaled(Complex factor, Field field);
/// a + factor b.
Field plus(Field a, Complex factor, const Field& b);
/// Adds `constant`, which has one value for each component or is empty, at every point.
Field shifted(Field field, const Field& constant);
/// The mean over the boundary, by component.
Field boundary_mean(const Body& geometry, const Field& field);

/// NaN if any value is.
double largest_size(const Field& field);
/// max |computed - exact| / max |exact|.
double relative_error(const Field& computed, const Field& exact);

}  // namespace zq
