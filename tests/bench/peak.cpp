#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peak.cpp"
#include <hwy/foreach_target.h>

#include "bench.h"
#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// Runs twelve independent chains, which hide the latency, and returns the operations done.
double multiply_add(Index steps, double* sink) {
  std::array<Pack, 12> chains;
  for (std::size_t k = 0; k < chains.size(); ++k) chains[k] = *sink + static_cast<double>(k);
  const Pack factor = *sink;
  for (Index step = 0; step < steps; ++step) {
#pragma GCC unroll 12
    for (Pack& chain : chains) chain = chain * factor + factor;
  }
  for (const Pack& chain : chains) *sink += 1e-30 * sum_of_lanes(chain);
  return 2.0 * kLanes * chains.size() * static_cast<double>(steps);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

double bench::peak_flops() {
  double sink = 0.5;
  double operations = 0;
  const double time =
      seconds(1, 5, [&] { operations = ZQ_DISPATCH(multiply_add)(20'000'000, &sink); });
  return operations / time;
}

}  // namespace zq
#endif
