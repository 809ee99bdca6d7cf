// The singular part of a wave on a surface.
#if defined(ZQ_EVEN_PARTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_EVEN_PARTS_INL_H
#undef ZQ_EVEN_PARTS_INL_H
#else
#define ZQ_EVEN_PARTS_INL_H
#endif

#include "support/pack_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// The even parts of r G and of -r^2 G': cos(k r), and cos(k r) + k r sin(k r).
struct EvenParts {
  ComplexPack green;
  ComplexPack slope;
};

HWY_INLINE EvenParts even_parts(Complex k, const Pack& r) {
  const ComplexPack phase = cis(k.real() * r);
  const Pack growth = k.imag() == 0 ? 1.0 : exp(k.imag() * r);
  const Pack decay = 0.5 / growth;
  const Pack cosh = 0.5 * growth + decay;
  const Pack sinh = 0.5 * growth - decay;
  const ComplexPack cosine{phase.re * cosh, -(phase.im * sinh)};
  const ComplexPack sine{phase.im * cosh, phase.re * sinh};
  return {cosine, cosine + r * (broadcast(k) * sine)};
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
