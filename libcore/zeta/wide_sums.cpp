// The lattice sums in software floats. This file keeps Boost's heavy headers to itself.
#include <boost/multiprecision/cpp_complex.hpp>

#include "zeta/sums_in_precision.h"

namespace zq {
namespace {

namespace mp = boost::multiprecision;

template <unsigned Bits>
std::optional<PolynomialSums> try_bits(const Lattice& lattice, const SumRequest& request) {
  using Float = mp::cpp_bin_float<Bits, mp::digit_base_2>;
  return request.s.imag() == 0
             ? try_sums<mp::number<Float, mp::et_off>>(lattice, request)
             : try_sums<mp::number<mp::complex_adaptor<Float>, mp::et_off>>(lattice, request);
}

}  // namespace

std::optional<PolynomialSums> try_wide_sums(const Lattice& lattice, const SumRequest& request) {
  if (auto sums = try_bits<256>(lattice, request)) return sums;
  return try_bits<1024>(lattice, request);
}

}  // namespace zq
