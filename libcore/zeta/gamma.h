#pragma once

#include <span>

#include "support/types.h"

// Scalar is Extended or ExtendedComplex.
namespace zq {

/// 1 / Gamma(z), exactly 0 at the poles. Holds for |z| up to about 1500.
template <class Scalar>
Scalar reciprocal_gamma(Scalar z);

/// g(a, x) = x^-a Gamma(a, x), for any a and Re x > 0.
template <class Scalar>
Scalar scaled_incomplete_gamma(Scalar a, Scalar x);

/// values[k] = g(a + k, x), from one evaluation and the recurrence x g(a + 1) = a g(a) + e^-x.
template <class Scalar>
void incomplete_gamma_ladder(Scalar a, Scalar x, std::span<Scalar> values);

}  // namespace zq
