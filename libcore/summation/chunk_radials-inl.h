// The radial functions of a chunk's pairs, found once for all kernels and columns. Each is a chain
// of dependent operations that is too long for a processor to overlap with the next, so several
// sources take each step together.
#if defined(ZQ_CHUNK_RADIALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_CHUNK_RADIALS_INL_H
#undef ZQ_CHUNK_RADIALS_INL_H
#else
#define ZQ_CHUNK_RADIALS_INL_H
#endif

#include "kernels/numerator-inl.h"
#include "summation/chunk-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// Four sines and four cosines keep two pipelines busy whose latency is four cycles.
inline constexpr Index kInterleaved = 4;

/// What is kept of a source's radial functions; all of it is 0 at a puncture. Without waves the
/// imaginary parts are unset.
struct KeptRadials {
  /// 1 / r.
  Pack inverse;
  /// Only while the others are found.
  Pack r;
  ComplexPack green;
  /// Unset for waves on surfaces, where it follows from `green`.
  ComplexPack slope;
};

/// Room for a chunk of so many sources.
template <Index Sources>
requires(Sources % kInterleaved == 0) using ChunkRadials = std::array<KeptRadials, Sources>;

/// Leaves an error of 4e-18 in half_turn_series().
inline constexpr int kWaveTerms = 9;

/// cos(pi t) for odd = 0, or sin(pi t) / t for odd = 1, in powers of t^2, for |t| <= 1/2. It is
/// Taylor's series, whose high powers are exchanged for lower ones by Chebyshev's polynomials.
constexpr std::array<double, kWaveTerms> half_turn_series(int odd) {
  constexpr int kTaylorTerms = kWaveTerms + 5;
  std::array<Extended, kTaylorTerms> series{odd == 1 ? kExtendedPi : 1};
  for (int j = 1; j < kTaylorTerms; ++j)
    series[j] = -series[j - 1] * kExtendedPi * kExtendedPi / ((2 * j + odd) * (2 * j + odd - 1));
  for (int j = kTaylorTerms - 1; j >= kWaveTerms; --j) {
    // The terms of the multiple of T_2j(2t) that starts like the series.
    Extended term = series[j];
    for (int i = j; i > 0; --i) {
      term *= -Extended(i * (2 * i - 1)) / (8 * (j - i + 1) * (j + i - 1));
      series[i - 1] -= term;
    }
  }
  std::array<double, kWaveTerms> rounded{};
  for (int j = 0; j < kWaveTerms; ++j) rounded[j] = static_cast<double>(series[j]);
  return rounded;
}

/// Splits the phase pi rate r into whole half turns and a rest, which is good to an ulp of r.
HWY_INLINE void reduce_phase(double rate, KeptRadials& kept) {
  const Pack shifted = rate * kept.r + kRoundingShift;
  kept.green.re = hn::Xor(kept.inverse.v, hn::BitCast(Tag(), shifted_bits<63>(shifted)));
  kept.green.im = rate * kept.r - (shifted - kRoundingShift);
}

/// Turns the signed amplitude a and the rest t that reduce_phase() left into a e^(i pi t).
HWY_INLINE void find_waves(KeptRadials* kept) {
  static constexpr auto kCosine = half_turn_series(0);
  static constexpr auto kSine = half_turn_series(1);
  std::array<Pack, kInterleaved> square;
  std::array<ComplexPack, kInterleaved> sum;
#pragma GCC unroll 4
  for (Index k = 0; k < kInterleaved; ++k) {
    square[k] = kept[k].green.im * kept[k].green.im;
    sum[k] = {kCosine.back(), kSine.back()};
  }
#pragma GCC unroll 8
  for (int j = kWaveTerms - 2; j >= 0; --j) {
#pragma GCC unroll 4
    for (Index k = 0; k < kInterleaved; ++k) {
      sum[k].re = sum[k].re * square[k] + kCosine[j];
      sum[k].im = sum[k].im * square[k] + kSine[j];
    }
  }
#pragma GCC unroll 4
  for (Index k = 0; k < kInterleaved; ++k) {
    kept[k].green.im = (kept[k].green.re * kept[k].green.im) * sum[k].im;
    kept[k].green.re *= sum[k].re;
  }
}

/// Sets e^(i k r) / r and 1 / r. Each step has a short loop of its own.
template <int Dim>
HWY_INLINE void find_spherical_waves(Complex wavenumber, const Chunk& chunk, KeptRadials* kept) {
  const Index count = chunk.range.size();
  const Index padded = ceil_div(count, kInterleaved) * kInterleaved;
  const double rate = wavenumber.real() / kPi;
  for (Index k = 0; k < padded; ++k) {
    const Distance distance(chunk.separation(std::min(k, count - 1)), Dim);
    kept[k].inverse.v = distance.inverse.v;
    kept[k].r = distance.r_squared * distance.inverse;
    reduce_phase(rate, kept[k]);
  }
  for (Index k = 0; wavenumber.imag() != 0 && k < count; ++k)
    kept[k].green.re *= exp(-wavenumber.imag() * kept[k].r);
  for (Index k = 0; k < count; k += kInterleaved) find_waves(kept + k);
}

HWY_INLINE void assign(const Pack& value, ComplexPack& to) { to.re.v = value.v; }
HWY_INLINE void assign(const ComplexPack& value, ComplexPack& to) {
  to.re.v = value.re.v;
  to.im.v = value.im.v;
}

/// From e^(i k r) / r to the radial functions in the plane.
HWY_INLINE void flatten_wave(const HankelTable& table, KeptRadials& kept) {
  const std::array<Pack, 4> parts = tabulated(table, kept.r);
  const ComplexPack wave{kept.green.re.v, kept.green.im.v};
  assign((kept.r * wave) * ComplexPack{parts[0].v, parts[1].v}, kept.green);
  assign((kept.inverse * wave) * ComplexPack{parts[2].v, parts[3].v}, kept.slope);
}

template <int Dim, Pde P>
HWY_FLATTEN void find_radials(const Medium& medium, const Chunk& chunk, KeptRadials* kept) {
  const Index count = chunk.range.size();
  constexpr bool kSpherical = Dim == 3 && has_waves(P);
  if constexpr (has_waves(P)) {
    find_spherical_waves<Dim>(medium.wavenumber, chunk, kept);
    for (Index k = 0; Dim == 2 && k < count; ++k) flatten_wave(*medium.hankel, kept[k]);
  } else {
    for (Index k = 0; k < count; ++k) {
      const Distance distance(chunk.separation(k), Dim);
      const auto radial = radials<Dim, P>(medium, distance);
      kept[k].inverse.v = distance.inverse.v;
      assign(product_of(radial.common, radial.green), kept[k].green);
      assign(product_of(radial.common, radial.slope), kept[k].slope);
      if constexpr (P == Pde::none)
        kept[k].green.re *= numerator_at(medium.numerator, chunk.pair<Dim>(k, distance.d));
    }
  }
  const Index last = std::min(chunk.punctured.last - chunk.range.first, count);
  for (Index k = std::max<Index>(chunk.punctured.first - chunk.range.first, 0); k < last; ++k) {
    const Mask dropped = chunk.dropped(k);
    const auto drop = [&](Pack& value) HWY_ATTR { value = select(dropped, 0.0, value); };
    drop(kept[k].inverse);
    drop(kept[k].green.re);
    if (has_waves(P)) drop(kept[k].green.im);
    if (!kSpherical) drop(kept[k].slope.re);
    if (!kSpherical && has_waves(P)) drop(kept[k].slope.im);
  }
}

/// These keep their slope, on surfaces too.
inline void find_differences(const Medium& medium, const Chunk& chunk, KeptRadials* kept) {
  for (Index k = 0; k < chunk.range.size(); ++k) {
    const Distance distance(chunk.separation(k), 3);
    kept[k].inverse = select(chunk.dropped(k), 0.0, distance.inverse);
    const auto radial = difference_radials(
        *medium.difference, select(chunk.dropped(k), 0.0, distance.r_squared), kept[k].inverse);
    assign(radial.green, kept[k].green);
    assign(radial.slope, kept[k].slope);
  }
}

using RadialFinder = void (*)(const Medium&, const Chunk&, KeptRadials*);

template <int Dim>
RadialFinder radial_finder(const Kernel& kernel) {
  if (kernel.difference) return find_differences;
  return kernel.signature.pde == Pde::none ? find_radials<Dim, Pde::none>
         : kernel.complex()                ? find_radials<Dim, Pde::helmholtz>
                                           : find_radials<Dim, Pde::laplace>;
}

/// As radials(), from what was kept.
template <int Dim, Pde P>
HWY_INLINE auto restored_radials(const Medium& medium, const KeptRadials& kept) {
  // Packs are copied one by one, since GCC copies a struct in halves, which stalls the next load.
  const auto copy = [](const ComplexPack& value) HWY_ATTR {
    return ComplexPack{value.re.v, value.im.v};
  };
  const Pack inverse = kept.inverse.v;
  const Pack inverse_square = inverse * inverse;
  if constexpr (!has_waves(P)) {
    return Radials<One, Pack, Pack>{{}, kept.green.re.v, kept.slope.re.v, inverse_square};
  } else if constexpr (Dim == 2) {
    return Radials<One, ComplexPack, ComplexPack>{
        {}, copy(kept.green), copy(kept.slope), inverse_square};
  } else {
    return spherical_radials(medium.wavenumber, copy(kept.green), inverse);
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
