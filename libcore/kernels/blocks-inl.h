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

/// Removes a block's action on the source's normal.
HWY_INLINE void drop_normal_part(ComplexPack* block, int rows, const Pack3& ny) {
  for (int row = 0; row < rows; ++row) {
    ComplexPack* const entries = &block[3L * row];
    const ComplexPack normal_part = ny[0] * entries[0] + ny[1] * entries[1] + ny[2] * entries[2];
    for (int j = 0; j < 3; ++j) entries[j] = entries[j] - ny[j] * normal_part;
  }
}

/// Stores a block, row by row; for a tangential kernel, without its normal part.
HWY_INLINE void store_block(const Signature& signature, Block& block, const Pack3& ny,
                            const Destination& to) {
  if (signature.tangential) drop_normal_part(block.data(), signature.rows, ny);
  double* next = to.first;
  for (int c = 0; c < signature.rows * signature.columns; ++c) {
    scatter(block[c].re, next++, to.stride, to.count);
    if (has_waves(signature.pde)) scatter(block[c].im, next++, to.stride, to.count);
  }
}

/// Stores the sum over the terms of factor times numerator.
template <class Definition>
HWY_FLATTEN void write_block(const Pair<Pack>& pair, const TermFactors& factors,
                             const Destination& to) {
  constexpr int kComponents = Definition::kSignature.rows * Definition::kSignature.columns;
  Block block;
  kernels::unrolled<Definition::kTerms.size()>([&](auto k) HWY_ATTR {
    std::array<Pack, kComponents> numerators;
    kernels::term_numerators<Definition, k()>(pair, numerators.data());
#pragma GCC unroll 9
    for (int c = 0; c < kComponents; ++c) {
      block[c] = k() == 0 ? numerators[c] * factors[k()] : block[c] + numerators[c] * factors[k()];
    }
  });
  store_block(Definition::kSignature, block, pair.ny, to);
}

using BlockWriter = void (*)(const Pair<Pack>&, const TermFactors&, const Destination&);

template <int Dim>
BlockWriter block_writer(const Kernel& kernel) {
  BlockWriter writer = nullptr;
  kernels::visit<Dim>(kernel.index,
                      [&]<class Definition>(Definition) { writer = write_block<Definition>; });
  return writer;
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
