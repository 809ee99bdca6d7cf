#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/multiples.cpp"
#include "support/columns.h"

#include <hwy/foreach_target.h>

#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

void add_multiple_in_lanes(Complex factor, const Complex* from, Complex* to, Index count) {
  Index k = 0;
#if HWY_TARGET != HWY_SCALAR
  const Pack crossed = hn::OddEven(Pack(factor.imag()).v, Pack(-factor.imag()).v);
  for (; 2 * k + kLanes <= 2 * count; k += kLanes / 2) {
    const Pack x = load(reinterpret_cast<const double*>(from + k));
    auto* const sum = reinterpret_cast<double*>(to + k);
    store(load(sum) + factor.real() * x + crossed * hn::Shuffle01(x.v), sum);
  }
#endif
  for (; k < count; ++k) to[k] += times(factor, from[k]);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

AddMultiple multiple_adder() { return ZQ_DISPATCH(add_multiple_in_lanes); }

}  // namespace zq
#endif
