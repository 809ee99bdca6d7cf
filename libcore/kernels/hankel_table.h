#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "support/types.h"

namespace zq {

/// The radial functions of the Helmholtz equation in the plane, without their oscillation:
///   e^(-i k r) (i pi / 2) H_0(k r)    and    e^(-i k r) (i pi / 2) k r H_1(k r).
/// They are smooth in log r, so polynomials on eight panels an octave hold them to round-off.
class HankelTable {
 public:
  HankelTable() = default;
  /// Covers r from 2^-64 `largest` to `largest`.
  HankelTable(Complex wavenumber, double largest);

  /// The real and imaginary parts of the two functions.
  using Values = std::array<double, 4>;

  ZQ_GENERIC Values operator()(double r) const {
    const auto bits = std::bit_cast<std::int64_t>(r);
    const Index panel =
        std::clamp<Index>((bits >> kPlaceBits) - first_panel_, 0, std::ssize(panels_) - 1);
    const double place =
        static_cast<double>(bits & ((1LL << kPlaceBits) - 1)) / (1LL << (kPlaceBits - 1)) - 1;
    const Panel& coefficients = panels_[panel];
    Values sums = coefficients[kTerms - 1];
#pragma GCC unroll 16
    for (int k = kTerms - 2; k >= 0; --k) {
#pragma omp simd
      for (int c = 0; c < 4; ++c) sums[c] = sums[c] * place + coefficients[k][c];
    }
    return sums;
  }

 private:
  /// The exponent and the first three bits of r's fraction name its panel; the rest is its place.
  static constexpr int kPlaceBits = 49;
  static constexpr int kTerms = 11;
  using Panel = std::array<Values, kTerms>;

  Index first_panel_ = 0;
  std::vector<Panel> panels_;
};

}  // namespace zq
