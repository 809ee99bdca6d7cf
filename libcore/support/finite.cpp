#include "support/finite.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace zq {

Index first_non_finite(std::span<const double> values) {
  // Adding 1 to an exponent of all ones carries into the sign bit. Unlike a search, this
  // vectorises.
  std::uint64_t carries = 0;
#pragma omp simd reduction(| : carries)
  for (std::size_t i = 0; i < values.size(); ++i) {  // NOLINT(modernize-loop-convert)
    carries |=
        (std::bit_cast<std::uint64_t>(values[i]) & 0x7ff0000000000000U) + 0x0010000000000000U;
  }
  if (carries >> 63 == 0) return -1;
  return std::find_if(values.begin(), values.end(),
                      [](double value) { return !std::isfinite(value); }) -
         values.begin();
}

}  // namespace zq
