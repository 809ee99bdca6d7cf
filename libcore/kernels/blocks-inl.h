// From factors for a kernel's terms to its block of matrix entries, for one pair of nodes in each
// lane.
#if defined(ZQ_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_BLOCKS_INL_H
#undef ZQ_BLOCKS_INL_H
#else
#define ZQ_BLOCKS_INL_H
#endif

#include "kernels/kernel.h"
#include "kernels/list.h"
#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// Where the lanes' blocks go: lane l's starts at first + l stride, for l < count.
struct Destination {
  double* first;
  Index stride;
  Index count;
};

using Block = std::array<ComplexPack, kernels::kMostComponents>;
using TermFactors = std::array<ComplexPack, kernels::kMostTerms>;

/// Removes a block's action on the source's normal, if the kernel is a tangential one.
template <class Value>
HWY_INLINE void keep_tangential(const Signature& signature, Value* block, const Pack3& ny) {
  for (Index row = 0; signature.tangential && row < signature.rows; ++row)
    drop_normal_part(block + 3 * row, 1, ny);
}

/// A kernel's entries in packs, which are complex where it has waves.
template <class Definition>
using EntryOf = std::conditional_t<has_waves(Definition::kSignature.pde), ComplexPack, Pack>;

/// The sum over the terms k of factor(k) times the numerator, row by row.
template <class Definition, class Value, class Factor>
HWY_INLINE auto sum_of_terms(const Pair<Pack>& pair, const Factor& factor) {
  constexpr int kComponents = Definition::kSignature.rows * Definition::kSignature.columns;
  std::array<Value, kComponents> block;
  kernels::unrolled<Definition::kTerms.size()>([&](auto k) HWY_ATTR {
    const Value own = factor(k);
    std::array<Pack, kComponents> numerators;
    kernels::term_numerators<Definition, k()>(pair, numerators.data());
#pragma GCC unroll 9
    for (int c = 0; c < kComponents; ++c)
      block[c] = k() == 0 ? numerators[c] * own : block[c] + numerators[c] * own;
  });
  keep_tangential(Definition::kSignature, block.data(), pair.ny);
  return block;
}

/// The block from the values of the radial functions, which carry any common factor. Each number of
/// it goes `stride` after the last.
template <class Definition>
HWY_INLINE void store_entries(const Pair<Pack>& pair, const EntryOf<Definition>& green,
                              const EntryOf<Definition>& slope, const Pack& inverse_square,
                              Complex wavenumber_squared, double poisson, double* to,
                              Index stride) {
  using Value = EntryOf<Definition>;
  const auto block = sum_of_terms<Definition, Value>(pair, [&](auto k) HWY_ATTR {
    constexpr Term kTerm = Definition::kTerms[k()];
    Value factor =
        Pack(kTerm.constant_at(poisson)) * (kTerm.radial == Radial::slope ? slope : green);
    if constexpr (has_waves(Definition::kSignature.pde)) {
      if (kTerm.radial == Radial::scaled_green) factor = broadcast(wavenumber_squared) * factor;
    }
    for (int n = 0; n < kTerm.inverse_squares; ++n) factor = inverse_square * factor;
    return factor;
  });
#pragma GCC unroll 9
  for (Index c = 0; c < Index{Definition::kSignature.rows} * Definition::kSignature.columns; ++c) {
    if constexpr (std::is_same_v<Value, ComplexPack>) {
      store(block[c].re, to + 2 * c * stride);
      store(block[c].im, to + (2 * c + 1) * stride);
    } else {
      store(block[c], to + c * stride);
    }
  }
}

/// Writes each lane's block, row by row.
HWY_INLINE void scatter_block(const Signature& signature, const ComplexPack* block,
                              const Destination& to) {
  double* next = to.first;
  for (int c = 0; c < signature.rows * signature.columns; ++c) {
    scatter(block[c].re, next++, to.stride, to.count);
    if (has_waves(signature.pde)) scatter(block[c].im, next++, to.stride, to.count);
  }
}

/// The same for a block whose terms have these factors.
template <class Definition>
HWY_FLATTEN void write_block(const Pair<Pack>& pair, const TermFactors& factors,
                             const Destination& to) {
  const auto block =
      sum_of_terms<Definition, ComplexPack>(pair, [&](auto k) HWY_ATTR { return factors[k()]; });
  scatter_block(Definition::kSignature, block.data(), to);
}

using BlockWriter = void (*)(const Pair<Pack>&, const TermFactors&, const Destination&);

template <int Dim>
BlockWriter block_writer(const Kernel& kernel) {
  return kernels::look_up<Dim>(kernel.index, []<class Definition>(Definition) -> BlockWriter {
    return write_block<Definition>;
  });
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
