// A vector register of doubles that reads like a number. Highway compiles this header once for
// each instruction set, hence the toggled guard.
#if defined(ZQ_PACK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_PACK_INL_H
#undef ZQ_PACK_INL_H
#else
#define ZQ_PACK_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>

#include "support/dispatch.h"
#include "support/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<double>;
using Mask = hn::Mask<Tag>;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));

// The operators are inline but not forced inline, so that ZQ_GENERIC templates may call them.
struct alignas(kLanes * sizeof(double)) Pack {
  hn::Vec<Tag> v;

  // Leaves the lanes unset. A defaulted constructor would let std::vector zero them in code built
  // for another instruction set, which GCC 12 cannot compile.
  Pack() {}                                         // NOLINT(modernize-use-equals-default)
  Pack(double value) : v(hn::Set(Tag(), value)) {}  // NOLINT(google-explicit-constructor)
  Pack(hn::Vec<Tag> value) : v(value) {}            // NOLINT(google-explicit-constructor)
};

inline Pack operator+(const Pack& a, const Pack& b) { return hn::Add(a.v, b.v); }
inline Pack operator-(const Pack& a, const Pack& b) { return hn::Sub(a.v, b.v); }
inline Pack operator*(const Pack& a, const Pack& b) { return hn::Mul(a.v, b.v); }
inline Pack operator/(const Pack& a, const Pack& b) { return hn::Div(a.v, b.v); }
inline Pack operator-(const Pack& a) { return a * -1.0; }
inline void operator+=(Pack& a, const Pack& b) { a = a + b; }
inline void operator-=(Pack& a, const Pack& b) { a = a - b; }
inline void operator*=(Pack& a, const Pack& b) { a = a * b; }
inline Mask operator<(const Pack& a, const Pack& b) { return hn::Lt(a.v, b.v); }
inline Mask equal(const Pack& a, const Pack& b) { return hn::Eq(a.v, b.v); }

inline Pack select(Mask mask, const Pack& yes, const Pack& no) {
  return hn::IfThenElse(mask, yes.v, no.v);
}
inline bool any(Mask mask) { return !hn::AllFalse(Tag(), mask); }
inline Pack sqrt(const Pack& a) { return hn::Sqrt(a.v); }
inline Pack abs(const Pack& a) { return hn::Abs(a.v); }
inline Pack min(const Pack& a, const Pack& b) { return hn::Min(a.v, b.v); }
inline Pack max(const Pack& a, const Pack& b) { return hn::Max(a.v, b.v); }
inline Pack round(const Pack& a) { return hn::Round(a.v); }

inline Pack load(const double* from) { return hn::LoadU(Tag(), from); }
inline void store(const Pack& a, double* to) { hn::StoreU(a.v, Tag(), to); }

using Lanes = std::array<double, kLanes>;

inline Lanes lanes(const Pack& a) {
  Lanes values;
  store(a, values.data());
  return values;
}

/// Loads from[0], ..., from[count - 1]; lanes beyond them repeat the last.
inline Pack load(const double* from, Index count) {
  if (count >= kLanes) return load(from);
  Lanes values;
  for (int lane = 0; lane < kLanes; ++lane) values[lane] = from[std::min<Index>(lane, count - 1)];
  return load(values.data());
}

/// Writes the first `count` lanes to to[0], to[stride], ...
inline void scatter(const Pack& a, double* to, Index stride, Index count) {
  const Lanes values = lanes(a);
  if (count >= kLanes) {
#pragma GCC unroll 8
    for (int lane = 0; lane < kLanes; ++lane) to[lane * stride] = values[lane];
  } else {
    for (Index lane = 0; lane < count; ++lane) to[lane * stride] = values[lane];
  }
}

/// Exchanges lanes and packs: lane l of pack k becomes lane k of pack l.
HWY_INLINE void transpose([[maybe_unused]] std::array<Pack, kLanes>& packs) {
#if HWY_TARGET != HWY_SCALAR
  // Each round moves one bit of the lane's number into the pack's.
#pragma GCC unroll 3
  for (int done = 1; done < kLanes; done *= 2) {
    std::array<Pack, kLanes> next;
#pragma GCC unroll 4
    for (int k = 0; k < kLanes / 2; ++k) {
      next[k].v = hn::ConcatEven(Tag(), packs[2 * k + 1].v, packs[2 * k].v);
      next[k + kLanes / 2].v = hn::ConcatOdd(Tag(), packs[2 * k + 1].v, packs[2 * k].v);
    }
#pragma GCC unroll 8
    for (int k = 0; k < kLanes; ++k) packs[k].v = next[k].v;
  }
#endif
}

inline double sum_of_lanes(const Pack& a) { return hn::GetLane(hn::SumOfLanes(Tag(), a.v)); }

inline double largest_lane(const Pack& a) { return hn::GetLane(hn::MaxOfLanes(Tag(), a.v)); }
inline double least_lane(const Pack& a) { return -largest_lane(-a); }

/// first, first + 1, ...
inline Pack count_from(Index first) { return hn::Iota(Tag(), static_cast<double>(first)); }

using Pack3 = std::array<Pack, 3>;

inline Pack3 load(const Vectors& from, Index first, Index count) {
  return {load(&from.axis[0][first], count), load(&from.axis[1][first], count),
          load(&from.axis[2][first], count)};
}

inline Pack3 operator-(const Pack3& a, const Pack3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Pack3 operator*(const Pack& a, const Pack3& b) { return {a * b[0], a * b[1], a * b[2]}; }

struct ComplexPack {
  Pack re;
  Pack im;
};

inline ComplexPack broadcast(Complex a) { return {a.real(), a.imag()}; }
inline ComplexPack operator+(const ComplexPack& a, const ComplexPack& b) {
  return {a.re + b.re, a.im + b.im};
}
inline ComplexPack operator-(const ComplexPack& a, const ComplexPack& b) {
  return {a.re - b.re, a.im - b.im};
}
inline ComplexPack operator*(const Pack& a, const ComplexPack& b) { return {a * b.re, a * b.im}; }
inline ComplexPack operator*(const ComplexPack& a, const ComplexPack& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
inline void operator+=(ComplexPack& a, const ComplexPack& b) { a = a + b; }

/// sum += a b, in as few fused operations as possible.
inline void add_product(Pack& sum, const Pack& a, const Pack& b) { sum += a * b; }
inline void add_product(ComplexPack& sum, const Pack& a, const ComplexPack& b) { sum += a * b; }
inline void add_product(ComplexPack& sum, const ComplexPack& a, const ComplexPack& b) {
  sum.re = sum.re + a.re * b.re - a.im * b.im;
  sum.im = sum.im + a.re * b.im + a.im * b.re;
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
