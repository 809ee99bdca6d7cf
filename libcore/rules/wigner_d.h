#pragma once

#include "support/types.h"

namespace zq {

/// Wigner's d^l_mn(angle) for l = 0, ..., degree, which is 0 below |m| and |n|. With n = 0 it is
/// the spherical harmonic's factor in the colatitude, with Condon and Shortley's sign. The degree
/// must be below about 1500, or the first value may underflow.
std::vector<double> wigner_d(Index m, Index n, double angle, Index degree);

}  // namespace zq
