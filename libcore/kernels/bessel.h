#pragma once

#include "support/types.h"

// Bessel and Hankel functions of orders 0 and 1, for z != 0 with Im z >= 0.
namespace zq {

struct BesselPair {
  Complex order0;
  Complex order1;
};

/// J_0(z) and J_1(z), to 1e-14 of the functions' envelope.
BesselPair bessel_j(Complex z);

/// e^(-iz) H_0(z) and e^(-iz) H_1(z) for the Hankel functions of the first kind, to 1e-14.
BesselPair scaled_hankel(Complex z);

}  // namespace zq
