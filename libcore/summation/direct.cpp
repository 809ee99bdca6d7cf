#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/direct.cpp"
#include <hwy/foreach_target.h>

#include "summation/block_sum.h"
#include "summation/direct-inl.h"
#include "support/error.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

DirectRoutine find_direct_routine(const std::vector<Kernel>& group) {
  return group.front().dimension == 2 ? direct_routine<2>(group) : direct_routine<3>(group);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

HWY_EXPORT(find_direct_routine);

KernelGroup::KernelGroup(std::vector<Kernel> kernels, double reach)
    : kernels_(std::move(kernels)),
      inputs_(first().signature.source_normal == kernels_.back().signature.source_normal ? 1 : 2),
      fused_(ZQ_DISPATCH(find_direct_routine)(kernels_)) {
  if (std::abs(first().wavenumber.real()) * reach > 1e12) {
    throw InputError(
        "some points are more than 1e11 wavelengths apart, so round-off takes their phase; move "
        "the targets closer");
  }
  if (first().dimension == 2 && first().complex()) hankel_ = HankelTable(first().wavenumber, reach);
}

Index KernelGroup::rows_before(Index output) const {
  Index rows = 0;
  for (Index k = 0; k < output; ++k) rows += at(k, 0).signature.rows;
  return rows;
}

// Times on AVX-512. They choose between ways that all meet the tolerance.
double KernelGroup::pair_cost(Index width) const {
  constexpr double kWave = 3.6;
  constexpr double kVector = 2.4;
  constexpr double kHankel = 25;
  constexpr double kProduct = 0.08;
  const double radial = !first().complex()       ? (first().components() > 1 ? kVector : 1)
                        : first().dimension == 2 ? kHankel
                                                 : kWave;
  if (fused_ != nullptr && width == first().parts()) return radial;
  double products = 0;
  for (const Kernel& kernel : kernels_) products += kernel.block_size();
  return radial + kProduct * products * static_cast<double>(width + 2);
}

void KernelGroup::add_sums(const SourceList& sources, std::span<const Range> source_ranges,
                           const Targets& targets, Range range, double* values) const {
  const bool fused = fused_ != nullptr && sources.width == first().parts();
  (fused ? fused_ : add_block_sums)(*this, sources, source_ranges, targets, range, values);
}

}  // namespace zq
#endif
