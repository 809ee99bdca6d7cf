#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/graded/cardinal_sums.cpp"
#include "correction/graded/cardinal_sums.h"

#include <hwy/foreach_target.h>

#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

template <Index Numbers, Index Chunks>
HWY_INLINE void sum_block(const CardinalTerms& all, Index number, Index column, double* sums) {
  const hn::CappedTag<double, kCardinalChunk> tag;
  constexpr auto kOwnLanes = static_cast<Index>(hn::MaxLanes(tag));
  constexpr Index kPacks = Chunks * kCardinalChunk / kOwnLanes;
  std::array<hn::Vec<decltype(tag)>, Numbers * kPacks> block;
  block.fill(hn::Zero(tag));
  const double* terms = all.terms + number * all.number_stride;
  const double* cardinals = all.cardinals + column;
  for (Index point = 0; point < all.points; ++point) {
#pragma GCC unroll 12
    for (Index k = 0; k < Numbers * kPacks; ++k) {
      block[k] = hn::MulAdd(hn::Set(tag, terms[k / kPacks * all.number_stride]),
                            hn::LoadU(tag, cardinals + k % kPacks * kOwnLanes), block[k]);
    }
    terms += all.point_stride;
    cardinals += all.width;
  }
#pragma GCC unroll 12
  for (Index k = 0; k < Numbers * kPacks; ++k)
    hn::StoreU(block[k], tag,
               sums + (number + k / kPacks) * all.width + column + k % kPacks * kOwnLanes);
}

// Twelve sums fill AVX2's registers.
template <Index Numbers>
HWY_INLINE void sum_numbers(const CardinalTerms& all, Index number, double* sums) {
  for (Index column = 0; column < all.width;) {
    const Index left = (all.width - column) / kCardinalChunk;
    const Index chunks = left == 4 ? 2 : std::min<Index>(left, 3);
    if (chunks == 3) sum_block<Numbers, 3>(all, number, column, sums);
    if (chunks == 2) sum_block<Numbers, 2>(all, number, column, sums);
    if (chunks == 1) sum_block<Numbers, 1>(all, number, column, sums);
    column += chunks * kCardinalChunk;
  }
}

}  // namespace

HWY_FLATTEN void sum_cardinals(const CardinalTerms& all, double* sums) {
  Index number = 0;
  for (; number + 4 <= all.numbers; number += 4) sum_numbers<4>(all, number, sums);
  for (; number + 2 <= all.numbers; number += 2) sum_numbers<2>(all, number, sums);
  if (number < all.numbers) sum_numbers<1>(all, number, sums);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

CardinalSums cardinal_sums() { return ZQ_DISPATCH(sum_cardinals); }

}  // namespace zq
#endif
