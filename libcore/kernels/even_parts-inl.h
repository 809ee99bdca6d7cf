// The singular part of a wave on a surface.
#if defined(ZQ_EVEN_PARTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_EVEN_PARTS_INL_H
#undef ZQ_EVEN_PARTS_INL_H
#else
#define ZQ_EVEN_PARTS_INL_H
#endif

#include "kernels/kernel.h"
#include "support/pack_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// The even parts of r G and of -r^2 G': cos(k r), and cos(k r) + k r sin(k r).
struct EvenParts {
  ComplexPack green;
  ComplexPack slope;
};

struct CosineAndSine {
  ComplexPack cosine;
  ComplexPack sine;
};

HWY_INLINE CosineAndSine cosine_and_sine(Complex k, const Pack& r) {
  const ComplexPack phase = cis(k.real() * r);
  const Pack growth = k.imag() == 0 ? 1.0 : exp(k.imag() * r);
  const Pack decay = 0.5 / growth;
  const Pack cosh = 0.5 * growth + decay;
  const Pack sinh = 0.5 * growth - decay;
  return {{phase.re * cosh, -(phase.im * sinh)}, {phase.im * cosh, phase.re * sinh}};
}

HWY_INLINE EvenParts even_parts(Complex k, const Pack& r) {
  const CosineAndSine wave = cosine_and_sine(k, r);
  return {wave.cosine, wave.cosine + r * (broadcast(k) * wave.sine)};
}

/// Each less 1, from half the angle, so that they keep their digits where k r is small.
HWY_INLINE EvenParts even_parts_less_one(Complex k, const Pack& r) {
  const CosineAndSine half = cosine_and_sine(k / 2.0, r);
  const ComplexPack green = Pack(-2.0) * (half.sine * half.sine);
  return {green, green + r * (broadcast(2.0 * k) * (half.sine * half.cosine))};
}

inline EvenParts even_parts(Complex k, const Kernel::Difference& difference, const Pack& r) {
  const EvenParts own = even_parts_less_one(k, r);
  const EvenParts other = even_parts_less_one(difference.subtracted, r);
  return {own.green - broadcast(difference.green_factor) * other.green +
              broadcast(1.0 - difference.green_factor),
          own.slope - other.slope};
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
