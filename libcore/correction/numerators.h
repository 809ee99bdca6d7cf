#pragma once

#include "geometry/bodies/boundary.h"
#include "geometry/interpolation/spectrum.h"
#include "kernels/kernel.h"

// A user's numerator on a boundary's grids.
namespace zq {

/// How fast the numerator varies with the source, for a few of a smooth body's nodes as targets.
/// It multiplies the density, so a grid must resolve it too. Empty without a numerator.
Spectrum numerator_spectrum(const Body& body, const Kernel& kernel);

/// Refuses a numerator that does not repeat with the periods. For a fixed rule, warns of one that
/// the grids do not resolve.
void check_numerator(const Boundary& boundary, const Kernel& kernel, bool fixed_rule);

/// Refuses the kernel `power` with an offset and no numerator, whose rule does not integrate it.
void require_numerator(const Kernel& kernel);

}  // namespace zq
