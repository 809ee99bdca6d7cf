#pragma once

#include <optional>
#include <vector>

#include "zeta/lattice.h"

// Lattice sums of polynomials over powers of the form: what Epstein's derivatives and the Wigner
// limits both are.

namespace zq {

/// Polynomials f of even degrees, each to be summed as f(z) / |z|^(deg f - homogeneity).
struct SumRequest {
  /// The homogeneity is degree - s.
  int degree = 0;
  Complex s;
  /// The degrees that are wanted.
  std::vector<int> degrees;
  /// If given, the powers of this form are summed as well as the monomials.
  std::optional<Form> direction;
};

struct PolynomialSums {
  /// List n holds the sums of u^(2n - l) v^l, l = 0, ..., 2n, if that degree is wanted.
  std::vector<std::vector<ExtendedComplex>> monomials;
  /// Entry n is that of the direction's n-th power.
  std::vector<ExtendedComplex> powers;
};

/// The sums on the unit-area lattice. Where extended precision cancels too much, as it does for
/// high degrees on thin cells, they are computed again with 256 or 1024 bits.
PolynomialSums polynomial_sums(const Lattice& lattice, const SumRequest& request);

}  // namespace zq
