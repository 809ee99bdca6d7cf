#include "zeta/polynomial_sums.h"

#include "support/error.h"
#include "zeta/sums_in_precision.h"

namespace zq {

PolynomialSums polynomial_sums(const Lattice& lattice, const SumRequest& request) {
  const bool real = request.s.imag() == 0;
  if (auto sums = (real ? try_sums<Extended> : try_sums<ExtendedComplex>)(lattice, request))
    return *std::move(sums);
  if (auto sums = try_wide_sums(lattice, request)) return *std::move(sums);
  throw NotReached(
      "the lattice sum cancels beyond 1024 bits; use a lower degree, or a cell that is less thin");
}

}  // namespace zq
