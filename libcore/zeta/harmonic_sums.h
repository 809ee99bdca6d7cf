#pragma once

#include <vector>

#include "zeta/lattice.h"

namespace zq {

/// The analytic continuations, for h = 0, ..., n, of the sums over the nonzero lattice points of
/// |z|^homogeneity cos(2 h arg z) and |z|^homogeneity sin(2 h arg z). Those with h > 0 are doubled,
/// to stand for -h as well. The only pole is at homogeneity -2.
///
/// Scalar is Extended or ExtendedComplex.
template <class Scalar>
std::vector<Harmonic<Scalar>> harmonic_sums(const Lattice& lattice, Scalar homogeneity, int n);

}  // namespace zq
