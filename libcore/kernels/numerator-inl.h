// A user's numerator for one pair of points in each lane.
#if defined(ZQ_NUMERATOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_NUMERATOR_INL_H
#undef ZQ_NUMERATOR_INL_H
#else
#define ZQ_NUMERATOR_INL_H
#endif

#include "kernels/numerator.h"
#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

HWY_NOINLINE inline void evaluate_lanes(const Numerator& numerator, const Pair<Pack>& pair,
                                        Lanes& to) {
  std::array<double, std::size_t{Numerator::kVariables} * kLanes> values;
  double* next = values.data();
  const auto add = [&](const Pack& value)
                       HWY_ATTR { store(value, std::exchange(next, next + kLanes)); };
  for (const Pack& part : pair.d) add(part);
  add(max(sqrt(dot(pair.d, pair.d)), Numerator::kLeastDistance));
  for (const Pack& part : pair.ny) add(part);
  for (const Pack& part : pair.nx) add(part);
  numerator.formula().evaluate(values.data(), kLanes, to.data());
}

/// 1 without a numerator.
HWY_INLINE Pack numerator_at(const Numerator* numerator, const Pair<Pack>& pair) {
  if (numerator == nullptr) return 1.0;
  Lanes values;
  evaluate_lanes(*numerator, pair, values);
  return load(values.data());
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
