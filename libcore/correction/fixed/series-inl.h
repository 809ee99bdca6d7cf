// Truncated polynomials in (u, v) whose coefficients are packs.
#if defined(ZQ_SERIES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_SERIES_INL_H
#undef ZQ_SERIES_INL_H
#else
#define ZQ_SERIES_INL_H
#endif

#include <memory>
#include <utility>

#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// The number of monomials of degree below `degree`.
constexpr int monomials_below(int degree) { return degree * (degree + 1) / 2; }

/// The calling thread's storage for series, used as a stack, and the depth of its products.
class SeriesArena {
 public:
  static SeriesArena& current() {
    thread_local SeriesArena arena;
    return arena;
  }

  Pack* allocate(int count) {
    used_ += count;
    if (used_ > kCapacity) throw std::bad_alloc();
    return storage_->data() + (used_ - count);
  }

  /// Sets how many degrees beyond its lowest a product keeps. Ending the scope frees the series
  /// made within it.
  class Scope {
   public:
    explicit Scope(int depth)
        : arena_(current()), used_(arena_.used_), depth_(std::exchange(arena_.depth, depth)) {}
    ~Scope() {
      arena_.used_ = used_;
      arena_.depth = depth_;
    }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    SeriesArena& arena_;
    int used_;
    int depth_;
  };

  int depth = 0;

 private:
  /// Enough for the widest stencil; pages that are never used are never touched.
  static constexpr int kCapacity = 1 << 16;
  std::unique_ptr<std::array<Pack, kCapacity>> storage_ =
      std::make_unique_for_overwrite<std::array<Pack, kCapacity>>();
  int used_ = 0;
};

/// A handle to the terms of degrees low, ..., high. Without terms (high < low) it is zero.
struct Series {
  Pack* coefficients = nullptr;
  int low = 0;
  int high = -1;

  Series() = default;
  /// Leaves the coefficients unset.
  Series(int lowest, int highest) : low(lowest), high(std::max(highest, lowest - 1)) {
    coefficients = SeriesArena::current().allocate(size());
  }
  explicit Series(const Pack& constant) : Series(0, 0) { coefficients[0] = constant; }
  explicit Series(int constant) {
    if (constant != 0) *this = Series(Pack(constant));
  }

  [[nodiscard]] bool empty() const { return high < low; }
  [[nodiscard]] int size() const { return monomials_below(high + 1) - monomials_below(low); }
  /// The coefficients of u^(degree - l) v^l.
  Pack* operator[](int degree) const {
    return coefficients + (monomials_below(degree) - monomials_below(low));
  }

  /// The terms of degrees lowest, ..., highest; it shares their storage.
  [[nodiscard]] Series slice(int lowest, int highest) const {
    Series part;
    if (std::max(low, lowest) > std::min(high, highest)) return part;
    part.low = std::max(low, lowest);
    part.high = std::min(high, highest);
    part.coefficients = (*this)[part.low];
    return part;
  }
};

inline Series zero_series(int low, int high) {
  const Series zeros(low, high);
  for (int k = 0, size = zeros.size(); k < size; ++k) zeros.coefficients[k] = 0.0;
  return zeros;
}

/// sum += factor times the terms of `a` within the degrees of `sum`.
inline void add_scaled(const Series& sum, const Pack& factor, const Series& a) {
  const Series part = a.slice(sum.low, sum.high);
  if (part.empty()) return;
  Pack* const to = sum[part.low];
  const Pack scale = factor;
  for (int k = 0, size = part.size(); k < size; ++k) to[k] += scale * part.coefficients[k];
}

// The inner loops run over the shorter homogeneous part, and are unrolled for each length so that
// its coefficients stay in registers.
inline constexpr int kLongestUnrolled = 7;

/// out[i + j] += a[i] b[j] for i < Count and j < count.
template <int Count>
HWY_INLINE void convolve_short(const Pack* a, const Pack* b, int count, Pack* out) {
  std::array<Pack, Count> short_part;
  std::array<Pack, Count> pending;
#pragma GCC unroll 8
  for (int i = 0; i < Count; ++i) {
    short_part[i] = a[i];
    pending[i] = 0.0;
  }
  for (int j = 0; j < count; ++j) {
    const Pack value = b[j];
    out[j] += pending[0] + short_part[0] * value;
#pragma GCC unroll 8
    for (int i = 1; i < Count; ++i) pending[i - 1] = pending[i] + short_part[i] * value;
  }
#pragma GCC unroll 8
  for (int i = 1; i < Count; ++i) out[count + i - 1] += pending[i - 1];
}

/// out[j] += the sum over i < Count of a[i] functional[i + j], for j < count.
template <int Count>
HWY_INLINE void correlate_short(const Pack* a, const Pack* functional, int count, Pack* out) {
  std::array<Pack, Count> short_part;
#pragma GCC unroll 8
  for (int i = 0; i < Count; ++i) short_part[i] = a[i];
  for (int j = 0; j < count; ++j) {
    Pack sum = out[j];
#pragma GCC unroll 8
    for (int i = 0; i < Count; ++i) sum += short_part[i] * functional[i + j];
    out[j] = sum;
  }
}

/// Calls work(std::integral_constant<int, length>, start) on pieces that cover [0, count).
template <class Work>
HWY_INLINE void in_short_pieces(int count, const Work& work) {
  int start = 0;
  for (; count - start > kLongestUnrolled; start += 6)
    work(std::integral_constant<int, 6>(), start);
  switch (count - start) {
    case 1:
      return work(std::integral_constant<int, 1>(), start);
    case 2:
      return work(std::integral_constant<int, 2>(), start);
    case 3:
      return work(std::integral_constant<int, 3>(), start);
    case 4:
      return work(std::integral_constant<int, 4>(), start);
    case 5:
      return work(std::integral_constant<int, 5>(), start);
    case 6:
      return work(std::integral_constant<int, 6>(), start);
    default:
      return work(std::integral_constant<int, kLongestUnrolled>(), start);
  }
}

/// sum += the terms of a b within the degrees of `sum`.
HWY_NOINLINE HWY_FLATTEN inline void add_product(const Series& sum, const Series& a,
                                                 const Series& b) {
  for (int p = a.low; p <= a.high; ++p) {
    const int first = std::max(b.low, sum.low - p);
    const int last = std::min(b.high, sum.high - p);
    if (first > last) continue;
    in_short_pieces(p + 1, [&](auto length, int start) HWY_ATTR {
      for (int q = first; q <= last; ++q)
        convolve_short<length()>(a[p] + start, b[q], q + 1, sum[p + q] + start);
    });
  }
}

/// A functional is stored as its values on the monomials. This adds to `sum` the functional
/// f -> functional(a f), within the degrees of `sum`.
HWY_NOINLINE HWY_FLATTEN inline void add_pullback(const Series& sum, const Series& functional,
                                                  const Series& a) {
  for (int p = a.low; p <= a.high; ++p) {
    const int first = std::max(sum.low, functional.low - p);
    const int last = std::min(sum.high, functional.high - p);
    if (first > last) continue;
    in_short_pieces(p + 1, [&](auto length, int start) HWY_ATTR {
      for (int q = first; q <= last; ++q)
        correlate_short<length()>(a[p] + start, functional[p + q] + start, q + 1, sum[q]);
    });
  }
}

inline Series product(const Series& a, const Series& b, int depth) {
  if (a.empty() || b.empty()) return {};
  const Series result =
      zero_series(a.low + b.low, std::min(a.high + b.high, a.low + b.low + depth));
  add_product(result, a.high < b.high ? a : b, a.high < b.high ? b : a);
  return result;
}

HWY_NOINLINE inline Series operator*(const Series& a, const Series& b) {
  return product(a, b, SeriesArena::current().depth);
}

HWY_NOINLINE inline Series combination(const Series& a, const Pack& factor, const Series& b) {
  if (b.empty()) return a;
  const Series sum = a.empty() ? zero_series(b.low, b.high)
                               : zero_series(std::min(a.low, b.low), std::max(a.high, b.high));
  add_scaled(sum, 1.0, a);
  add_scaled(sum, factor, b);
  return sum;
}

inline Series operator+(const Series& a, const Series& b) { return combination(a, 1.0, b); }
inline Series operator-(const Series& a, const Series& b) { return combination(a, -1.0, b); }
inline Series operator-(const Series& a) { return combination({}, -1.0, a); }

/// The derivative in u (axis 0) or v (axis 1) of a series without a constant term.
inline Series derivative(const Series& a, int axis, int highest) {
  const Series result(a.low - 1, std::min(a.high - 1, highest));
  for (int p = result.low; p <= result.high; ++p) {
    for (int l = 0; l <= p; ++l)
      result[p][l] = (axis == 0 ? p + 1 - l : l + 1) * a[p + 1][l + axis];
  }
  return result;
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
