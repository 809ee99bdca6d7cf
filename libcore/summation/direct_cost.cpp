// The time of a direct pair, over that of a Laplace single layer. The constants are fitted to the
// direct sums of `bench fast` on AVX2. They choose between ways that all meet the tolerance.
#include "summation/direct.h"

namespace zq {
namespace {

constexpr double kDistanceTime = 0.8;
constexpr double kWaveTime = 1.75;
constexpr double kLogarithmTime = 1.7;
constexpr double kHankelTime = 9;
/// For a term of a real scalar kernel, applied to one column.
constexpr double kTermTime = 0.22;
/// For starting a kernel's block, for a term of each of its numbers, and for a product with one.
constexpr double kBlockTime = 0.6;
constexpr double kEntryTime = 0.15;
constexpr double kProductTime = 0.06;

double radial_time(const Kernel& kernel) {
  if (kernel.dimension == 2) return kernel.complex() ? kHankelTime : kLogarithmTime;
  return kernel.complex() ? kWaveTime : kDistanceTime;
}

double time_by_terms(const KernelGroup& group, Index width) {
  const Kernel& first = group.first();
  const bool shared = keeps_radials(first.dimension, first.signature.pde);
  double time = radial_time(first) * static_cast<double>(shared ? 1 : width * group.outputs());
  for (const Kernel& kernel : group.kernels()) {
    const double components = (kernel.signature.rows + kernel.signature.columns) / 2.0;
    time += kTermTime * components * static_cast<double>(std::ssize(kernel.terms) * width);
  }
  return time;
}

double time_by_blocks(const KernelGroup& group, Index width) {
  double time = radial_time(group.first());
  for (const Kernel& kernel : group.kernels()) {
    time +=
        kBlockTime + kernel.block_size() * (kEntryTime * static_cast<double>(kernel.terms.size()) +
                                            kProductTime * static_cast<double>(width));
  }
  return time;
}

}  // namespace

bool KernelGroup::forms_blocks(Index width) const {
  return !has_routines_ || time_by_blocks(*this, width) < time_by_terms(*this, width);
}

double KernelGroup::pair_cost(Index width) const {
  return forms_blocks(width) ? time_by_blocks(*this, width) : time_by_terms(*this, width);
}

}  // namespace zq
