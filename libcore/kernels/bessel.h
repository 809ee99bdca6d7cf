#pragma once

#include "support/types.h"

// Bessel and Hankel functions, for z != 0 with Im z >= 0.
namespace zq {

struct BesselPair {
  Complex order0;
  Complex order1;
};

/// J_0(z) and J_1(z), to 1e-14 of the functions' envelope.
BesselPair bessel_j(Complex z);

/// e^(-iz) H_0(z) and e^(-iz) H_1(z) for the Hankel functions of the first kind, to 1e-14.
BesselPair scaled_hankel(Complex z);

/// For n = 0, ..., degree: J_n(z) in 2 dimensions, and the spherical j_n(z) in 3. Here z may be 0.
Field regular_bessels(int dimension, Complex z, Index degree);

}  // namespace zq
