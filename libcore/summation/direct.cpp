#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/direct.cpp"
#include <hwy/foreach_target.h>

#include <stdexcept>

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
    : kernels_(std::move(kernels)), routine_(ZQ_DISPATCH(find_direct_routine)(kernels_)) {
  if (routine_ == nullptr) throw std::logic_error("these kernels cannot be summed in one pass");
  if (std::abs(first().wavenumber.real()) * reach > 1e12) {
    throw InputError(
        "some points are more than 1e11 wavelengths apart, so round-off takes their phase; move "
        "the targets closer");
  }
  if (first().dimension == 2 && first().complex()) hankel_ = HankelTable(first().wavenumber, reach);
}

Index KernelGroup::source_size() const {
  return kSourceStrengths + std::ssize(kernels_) * first().signature.columns * first().parts();
}

}  // namespace zq
#endif
