// Elementary functions of packs. Highway's own lack a joint sine and cosine, stop at arguments of
// 39000, and have no reciprocal square root of doubles.
#if defined(ZQ_PACK_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_PACK_MATH_INL_H
#undef ZQ_PACK_MATH_INL_H
#else
#define ZQ_PACK_MATH_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>

#include <limits>

#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// Horner's rule in x^2 on pairs of terms, which halves the chain of dependent operations.
template <std::size_t N>
HWY_INLINE Pack polynomial(const std::array<double, N>& coefficients, const Pack& x) {
  const Pack square = x * x;
  constexpr std::size_t kLast = (N - 1) / 2 * 2;
  Pack sum = N % 2 == 0 ? coefficients[kLast] + coefficients[N - 1] * x : coefficients[kLast];
#pragma GCC unroll 16
  for (std::size_t k = kLast; k > 0; k -= 2)
    sum = sum * square + (coefficients[k - 2] + coefficients[k - 1] * x);
  return sum;
}

/// sign^k / (first + step k)! for k < N.
template <std::size_t N>
constexpr std::array<double, N> inverse_factorials(int first, int step, int sign) {
  std::array<double, N> values{};
  Extended value = 1;
  int n = 0;
  for (std::size_t k = 0; k < N; ++k, value *= sign) {
    while (n < first + step * static_cast<int>(k)) value /= ++n;
    values[k] = static_cast<double>(value);
  }
  return values;
}

/// 1 / sqrt(x), to about an ulp.
HWY_INLINE Pack inverse_sqrt(const Pack& x) {
#if HWY_TARGET == HWY_AVX3
  // A 14-bit estimate y, times the series of (1 - e)^(-1/2) with e = 1 - x y^2.
  const Pack y = hn::Vec<Tag>{_mm512_rsqrt14_pd(x.v.raw)};
  const Pack e = 1.0 - (x * y) * y;
  return y + (y * e) * (0.5 + e * (0.375 + e * 0.3125));
#else
  return 1.0 / sqrt(x);
#endif
}

// Adding this to |x| < 2^51 rounds x to an integer and leaves that in the low bits.
inline constexpr double kRoundingShift = 0x1.8p52;

template <int Bits>
HWY_INLINE auto shifted_bits(const Pack& x) {
  return hn::ShiftLeft<Bits>(hn::BitCast(hn::RebindToUnsigned<Tag>(), x.v));
}

/// e^x for x <= 709. Below -708 it returns e^-708.
HWY_INLINE Pack exp(const Pack& argument) {
  constexpr double kLn2High = 0x1.62e42feep-1;
  constexpr auto kLn2Low = static_cast<double>(std::numbers::ln2_v<Extended> - kLn2High);
  static constexpr auto kSeries = inverse_factorials<14>(0, 1, 1);
  const Pack x = max(argument, -708.0);
  const Pack shifted = x * std::numbers::log2e + (kRoundingShift + 1023);
  const Pack n = shifted - (kRoundingShift + 1023);
  const Pack reduced = x - n * kLn2High - n * kLn2Low;
  return polynomial(kSeries, reduced) * Pack(hn::BitCast(Tag(), shifted_bits<52>(shifted)));
}

HWY_INLINE Pack log(const Pack& x) { return hn::Log(Tag(), x.v); }
HWY_INLINE Pack pow(const Pack& x, double exponent) {
  const Pack logarithm = exponent * log(x);
  return select(709.0 < logarithm, std::numeric_limits<double>::infinity(), exp(logarithm));
}

/// x^n for a small n >= 0.
HWY_INLINE Pack integer_power(const Pack& x, int n) {
  Pack power = 1.0;
  for (int k = 0; k < n; ++k) power *= x;
  return power;
}

/// cos x + i sin x. The absolute error is an ulp of 1 up to |x| = 1e6, and an ulp of x beyond.
HWY_INLINE ComplexPack cis(const Pack& x) {
  constexpr double kPiHigh = 0x1.921fb544p+1;
  constexpr double kPiLow = 0x1.0b4611a626331p-33;  // pi - kPiHigh
  static constexpr auto kCosine = inverse_factorials<11>(0, 2, -1);
  static constexpr auto kSine = inverse_factorials<11>(1, 2, -1);
  const Pack shifted = x * std::numbers::inv_pi + kRoundingShift;
  const Pack n = shifted - kRoundingShift;
  const Pack reduced = x - n * kPiHigh - n * kPiLow;
  const Pack square = reduced * reduced;
  const auto odd_turns = hn::BitCast(Tag(), shifted_bits<63>(shifted));
  return {hn::Xor(polynomial(kCosine, square).v, odd_turns),
          hn::Xor((reduced * polynomial(kSine, square)).v, odd_turns)};
}

/// amplitude e^(i k r) for Im k >= 0 and r >= 0.
HWY_INLINE ComplexPack outgoing_wave(Complex k, const Pack& r, const Pack& amplitude = 1.0) {
  const ComplexPack phase = cis(k.real() * r);
  return (k.imag() == 0 ? amplitude : amplitude * exp(-k.imag() * r)) * phase;
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
