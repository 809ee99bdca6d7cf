#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/direct.cpp"
#include <hwy/foreach_target.h>

#include "summation/block_sum.h"
#include "summation/direct-inl.h"
#include "support/error.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

namespace {

/// Null if the output's kernels have no routine together.
DirectRoutine routine_of(const KernelGroup& group, Index output) {
  const auto kernels = std::span(group.kernels()).subspan(output * group.inputs(), group.inputs());
  return group.first().dimension == 2 ? direct_routine<2>(kernels) : direct_routine<3>(kernels);
}

/// Sources that are summed on their own. Their radial functions stay in the first cache.
constexpr Index kSourcesTogether = 64;
/// Where none are kept, only the round-off and the stretch that tests for punctures limit them.
constexpr Index kUnkeptTogether = 256;

}  // namespace

bool has_routines(const KernelGroup& group) {
  for (Index output = 0; output < group.outputs(); ++output) {
    if (routine_of(group, output) == nullptr) return false;
  }
  return true;
}

void term_sums(const KernelGroup& group, const SourceList& sources,
               std::span<const Range> source_ranges, const Targets& targets, Range range,
               double* values) {
  /// One column of one output.
  struct Pass {
    DirectRoutine routine;
    /// The places of its first numbers among a source's, the sums and a target's.
    Index strengths;
    Index sums;
    Index values;
    Index rows;
  };
  const Kernel& kernel = group.first();
  const Index width = sources.width;
  const Index parts = kernel.parts();
  std::vector<Pass> passes;
  Index size = 0;
  for (Index output = 0; output < group.outputs(); ++output) {
    for (Index w = 0; w < width; w += parts, size += passes.back().rows * parts) {
      passes.push_back({.routine = routine_of(group, output),
                        .strengths = kSourceStrengths +
                                     output * group.inputs() * kernel.signature.columns * width + w,
                        .sums = size,
                        .values = group.rows_before(output) * width + w,
                        .rows = group.at(output, 0).signature.rows});
    }
  }

  const Medium medium(group);
  std::vector<Pack> sums(size);
  const RadialFinder find =
      kernel.dimension == 2 ? radial_finder<2>(kernel) : radial_finder<3>(kernel);
  const bool keeps = keeps_radials(kernel.dimension, kernel.signature.pde);
  ChunkRadials<kSourcesTogether> kept;
  Chunk chunk;
  for (Index first = range.first; first < range.last; first += kLanes) {
    const Index count = std::min<Index>(kLanes, range.last - first);
    chunk.aim(targets, first, count);
    for (Pack& sum : sums) sum = 0.0;
    chunk.sweep(sources, source_ranges, keeps ? kSourcesTogether : kUnkeptTogether, [&]() HWY_ATTR {
      if (keeps) find(medium, chunk, kept.data());
      for (const Pass& pass : passes)
        pass.routine(medium, chunk, kept.data(), {chunk.numbers + pass.strengths, width},
                     &sums[pass.sums]);
    });
    for (const Pass& pass : passes) {
      for (Index n = 0; n < pass.rows * parts; ++n) {
        add_to_targets(sums[pass.sums + n],
                       values + first * size + pass.values + n / parts * width + n % parts, size,
                       count);
      }
    }
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

KernelGroup::KernelGroup(std::vector<Kernel> kernels, double reach)
    : kernels_(std::move(kernels)),
      inputs_(first().signature.source_normal == kernels_.back().signature.source_normal ? 1 : 2),
      has_routines_(!first().difference && ZQ_DISPATCH(has_routines)(*this)) {
  if (std::abs(first().wavenumber.real()) * reach > 1e12) {
    throw InputError(
        "some points are more than 1e11 wavelengths apart, so round-off takes their phase; move "
        "the targets closer");
  }
  if (first().dimension == 2 && first().complex())
    hankel_ = HankelTable(first().wavenumber, 2 * reach);
}

Index KernelGroup::rows_before(Index output) const {
  Index rows = 0;
  for (Index k = 0; k < output; ++k) rows += at(k, 0).signature.rows;
  return rows;
}

void KernelGroup::add_sums(const SourceList& sources, std::span<const Range> source_ranges,
                           const Targets& targets, Range range, double* values) const {
  if (forms_blocks(sources.width))
    return add_block_sums(*this, sources, source_ranges, targets, range, values);
  ZQ_DISPATCH(term_sums)(*this, sources, source_ranges, targets, range, values);
}

}  // namespace zq
#endif
