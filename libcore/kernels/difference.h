#pragma once

#include "kernels/kernel.h"

// A kernel less the same one in a second medium. Their leading singularities cancel, and the radial
// functions here never form those.
namespace zq {

/// The kernel at its own wavenumber, less that at `index` times it. The second keeps the first's
/// scale, so maxwell-efie gives T(k) - m T(m k). Refuses a kernel without waves.
Kernel difference_kernel(Kernel kernel, Complex index);

/// Radial::green and Radial::slope, without their 1 / (4 pi) or 1 / (2 pi).
struct RadialValues {
  Complex green;
  Complex slope;
};
RadialValues difference_radials(const Kernel& kernel, double r);

}  // namespace zq
