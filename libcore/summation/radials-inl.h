// The radial functions of kernels/definition.h, without their 1 / (4 pi) or 1 / (2 pi).
#if defined(ZQ_RADIALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_RADIALS_INL_H
#undef ZQ_RADIALS_INL_H
#else
#define ZQ_RADIALS_INL_H
#endif

#include "kernels/difference.h"
#include "summation/direct.h"
#include "support/pack_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// The factor 1, which costs nothing.
struct One {};
template <class Value>
HWY_INLINE Value operator*(One, const Value& value) {
  return value;
}
HWY_INLINE void add_product(Pack& sum, One, const Pack& value) { sum += value; }
HWY_INLINE void add_product(ComplexPack& sum, One, const ComplexPack& value) { sum += value; }

template <class Common, class Factor>
HWY_INLINE auto product_of(const Common& common, const Factor& factor) {
  if constexpr (std::is_same_v<Factor, One>) {
    return common;
  } else {
    return common * factor;
  }
}

/// The Green's function is common times green, and its slope is common times slope.
template <class Common, class Green, class Slope>
struct Radials {
  Common common;
  Green green;
  Slope slope;
  Pack inverse_square;
};

/// What the radial functions depend on, copied so that it can stay in registers.
struct Medium {
  explicit Medium(const KernelGroup& group)
      : wavenumber(group.first().wavenumber),
        wavenumber_squared(wavenumber * wavenumber),
        power(group.first().chosen.power),
        poisson(group.first().poisson),
        numerator(group.first().numerator.get()),
        hankel(&group.hankel()),
        difference(group.first().difference ? &group.first() : nullptr) {}
  Complex wavenumber;
  Complex wavenumber_squared;
  double power;
  double poisson;
  const Numerator* numerator;
  const HankelTable* hankel;
  /// Null unless the kernels are differences.
  const Kernel* difference;
};

/// Lane by lane. They are 0 where r is.
inline auto difference_radials(const Kernel& kernel, const Pack& r_squared, const Pack& inverse) {
  const Lanes squares = lanes(r_squared);
  std::array<Lanes, 4> parts{};
  for (int lane = 0; lane < kLanes; ++lane) {
    if (squares[lane] == 0) continue;
    const auto [green, slope] = zq::difference_radials(kernel, std::sqrt(squares[lane]));
    const std::array values{green.real(), green.imag(), slope.real(), slope.imag()};
    for (int c = 0; c < 4; ++c) parts[c][lane] = values[c];
  }
  return Radials<One, ComplexPack, ComplexPack>{{},
                                                {load(parts[0].data()), load(parts[1].data())},
                                                {load(parts[2].data()), load(parts[3].data())},
                                                inverse * inverse};
}

/// The table's two functions, in one pass for each octave that holds some lane's distance.
HWY_INLINE std::array<Pack, 4> tabulated(const HankelTable& table, const Pack& distance) {
  // At a puncture the distance is not a number.
  const Pack r = select(table.least() < distance, min(distance, table.largest()), table.least());
  const Pack octaves = hn::And(r.v, Pack(std::numeric_limits<double>::infinity()).v);
  double octave = hn::GetLane(octaves.v);
  std::array<Pack, 4> parts = table(octave, r);
  for (Pack left = select(equal(octaves, octave), 0.0, octaves); any(0.0 < left);) {
    octave = largest_lane(left);
    const Mask due = equal(left, octave);
    const std::array<Pack, 4> more = table(octave, r);
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) parts[c] = select(due, more[c], parts[c]);
    left = select(due, 0.0, left);
  }
  return parts;
}

HWY_INLINE auto hankel_radials(const Medium& medium, const Pack& r, const Pack& inverse_square) {
  const std::array<Pack, 4> parts = tabulated(*medium.hankel, r);
  return Radials<ComplexPack, ComplexPack, ComplexPack>{
      outgoing_wave(medium.wavenumber, r),
      {parts[0].v, parts[1].v},
      inverse_square * ComplexPack{parts[2].v, parts[3].v},
      inverse_square};
}

struct Distance {
  Distance(const Pack3& separation, int dimension)
      : d(separation),
        r_squared(dimension == 2 ? dot<2>(d, d) : dot<3>(d, d)),
        inverse(inverse_sqrt(r_squared)) {}
  Pack3 d;
  Pack r_squared;
  Pack inverse;
};

/// From 1 / r, on surfaces without waves.
HWY_INLINE auto harmonic_radials(const Pack& inverse) {
  const Pack inverse_square = inverse * inverse;
  return Radials<Pack, One, Pack>{inverse.v, {}, inverse_square.v, inverse_square.v};
}

/// From e^(i k r) / r and 1 / r.
HWY_INLINE auto spherical_radials(Complex k, const ComplexPack& green, const Pack& inverse) {
  const Pack inverse_square = inverse * inverse;
  return Radials<ComplexPack, One, ComplexPack>{
      green, {}, {inverse_square + k.imag() * inverse, -k.real() * inverse}, inverse_square};
}

template <int Dim, Pde P>
HWY_INLINE auto radials(const Medium& medium, const Distance& distance) {
  const Pack& r_squared = distance.r_squared;
  const Pack& inverse = distance.inverse;
  const Pack inverse_square = inverse * inverse;
  if constexpr (P == Pde::none) {
    return Radials<Pack, One, One>{pow(r_squared, -medium.power / 2), {}, {}, inverse_square};
  } else if constexpr (Dim == 2 && has_waves(P)) {
    return hankel_radials(medium, r_squared * inverse, inverse_square);
  } else if constexpr (Dim == 2) {
    return Radials<One, Pack, Pack>{{}, -0.5 * log(r_squared), inverse_square, inverse_square};
  } else if constexpr (has_waves(P)) {
    const Complex k = medium.wavenumber;
    return spherical_radials(k, outgoing_wave(k, r_squared * inverse, inverse), inverse);
  } else {
    return harmonic_radials(inverse);
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
