#pragma once

#include <bit>
#include <cstdint>

#include "support/types.h"

namespace zq {

/// The radial functions of the Helmholtz equation in the plane, without their oscillation:
///   e^(-i k r) (i pi / 2) H_0(k r)    and    e^(-i k r) (i pi / 2) k r H_1(k r).
/// They are smooth in log r, so a polynomial on each octave holds them to round-off.
class HankelTable {
 public:
  HankelTable() = default;
  /// Covers r from 2^-64 `largest` to `largest`.
  HankelTable(Complex wavenumber, double largest);

  [[nodiscard]] double least() const {
    return std::bit_cast<double>(first_octave_ << kFractionBits);
  }
  [[nodiscard]] double largest() const { return largest_; }

  /// The real and imaginary parts of the two functions, for r from the power of two `octave` to
  /// twice that.
  template <class T>
  ZQ_GENERIC std::array<T, 4> operator()(double octave, const T& r) const {
    const Panel& panel =
        panels_[(std::bit_cast<std::int64_t>(octave) >> kFractionBits) - first_octave_];
    const T place = r * (2 / octave) - 3.0;
    const T square = place * place;
    // Even and odd powers apart, which halves the chain of dependent operations.
    std::array<T, 4> even{};
    std::array<T, 4> odd{};
#pragma GCC unroll 16
    for (int k = kTerms - 2; k >= 0; k -= 2) {
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c) {
        even[c] = k == kTerms - 2 ? T(panel[c][k]) : even[c] * square + panel[c][k];
        odd[c] = k == kTerms - 2 ? T(panel[c][k + 1]) : odd[c] * square + panel[c][k + 1];
      }
    }
    return {even[0] + odd[0] * place, even[1] + odd[1] * place, even[2] + odd[2] * place,
            even[3] + odd[3] * place};
  }

 private:
  static constexpr int kFractionBits = 52;
  static constexpr int kOctaves = 65;
  /// Chebyshev's series on an octave gains a factor 5.8 a term.
  static constexpr int kTerms = 20;
  using Panel = std::array<std::array<double, kTerms>, 4>;

  double largest_ = 0;
  Index first_octave_ = 0;
  std::vector<Panel> panels_;
};

}  // namespace zq
