// Transforms of many lists at once, with a list in each lane. Eigen's takes one list at a time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "geometry/interpolation/fourier_lists.cpp"
#include "geometry/interpolation/fourier.h"

#include <map>

#include <hwy/foreach_target.h>

#include "support/pack-inl.h"
#include "support/threads.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

/// One pass of Stockham's algorithm. It leaves `radix` times as many interleaved transforms to do,
/// each that much shorter.
struct FourierPass {
  /// e^(-2 pi i k / n) for each k.
  std::span<const Complex> roots;
  Index radix;
  /// The transforms before it, and the length of those after it.
  Index stride;
  Index length;
};

HWY_INLINE ComplexPack less_i_times(const ComplexPack& a, const ComplexPack& b) {
  return {a.re + b.im, a.im - b.re};
}
HWY_INLINE ComplexPack plus_i_times(const ComplexPack& a, const ComplexPack& b) {
  return {a.re - b.im, a.im + b.re};
}

/// The transform of `radix` values that lie `step` apart. Each result is passed to store(k, value).
template <class Store>
HWY_INLINE void short_transform(const FourierPass& pass, const ComplexPack* x, Index step,
                                const Store& store) {
  const Index p = pass.radix;
  if (p == 2) {
    store(0, x[0] + x[step]);
    return store(1, x[0] - x[step]);
  }
  if (p == 4) {
    const ComplexPack even = x[0] + x[2 * step];
    const ComplexPack odd = x[step] + x[3 * step];
    const ComplexPack first = x[0] - x[2 * step];
    const ComplexPack second = x[step] - x[3 * step];
    store(0, even + odd);
    store(1, less_i_times(first, second));
    store(2, even - odd);
    return store(3, plus_i_times(first, second));
  }
  ComplexPack all = x[0];
  for (Index r = 1; r < p; ++r) all += x[r * step];
  store(0, all);
  for (Index k = 1; 2 * k < p; ++k) {
    ComplexPack cosines = x[0];
    ComplexPack sines{0.0, 0.0};
    for (Index r = 1, turn = k; 2 * r < p; ++r, turn += turn + k < p ? k : k - p) {
      const Complex root = pass.roots[turn * step];
      add_product(cosines, root.real(), x[r * step] + x[(p - r) * step]);
      add_product(sines, root.imag(), x[r * step] - x[(p - r) * step]);
    }
    store(k, plus_i_times(cosines, sines));
    store(p - k, less_i_times(cosines, sines));
  }
}

HWY_INLINE void run_pass(const FourierPass& pass, const ComplexPack* from, ComplexPack* to) {
  for (Index j = 0; j < pass.length; ++j) {
    for (Index q = 0; q < pass.stride; ++q) {
      short_transform(pass, from + q + pass.stride * j, pass.stride * pass.length,
                      [&](Index k, const ComplexPack& value) HWY_ATTR {
                        to[q + pass.stride * (pass.radix * j + k)] =
                            k == 0 ? value : broadcast(pass.roots[j * k * pass.stride]) * value;
                      });
    }
  }
}

}  // namespace

// The way back is the same transform, with real and imaginary parts exchanged before and after.
HWY_FLATTEN void transform_in_lanes(const Lists& lists, Range some, std::span<const Complex> roots,
                                    std::span<const Index> radices, bool back) {
  const Index n = lists.length;
  std::vector<ComplexPack> scratch(2 * n);
  const double scale = back ? 1 : 1 / static_cast<double>(n);
  const Index real = back ? kLanes : 0;
  const Index imaginary = kLanes - real;
  for (Index first = some.first; first < some.last; first += kLanes) {
    const Index count = std::min<Index>(kLanes, some.last - first);
    std::array<Complex*, kLanes> starts{};
    for (Index lane = 0; lane < kLanes; ++lane)
      starts[lane] = lists.start(first + std::min(lane, count - 1));
    ComplexPack* from = scratch.data();
    ComplexPack* to = from + n;
    for (Index k = 0; k < n; ++k) {
      auto* const numbers = reinterpret_cast<double*>(from + k);
      for (Index lane = 0; lane < kLanes; ++lane) {
        numbers[real + lane] = starts[lane][k * lists.width].real();
        numbers[imaginary + lane] = starts[lane][k * lists.width].imag();
      }
    }
    FourierPass pass{roots, 1, 1, n};
    for (const Index radix : radices) {
      pass = {roots, radix, pass.stride * pass.radix, pass.length / radix};
      run_pass(pass, from, to);
      std::swap(from, to);
    }
    for (Index k = 0; k < n; ++k) {
      const auto* const numbers = reinterpret_cast<const double*>(from + k);
      for (Index lane = 0; lane < count; ++lane)
        starts[lane][k * lists.width] =
            scale * Complex(numbers[real + lane], numbers[imaginary + lane]);
    }
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {
namespace {

/// A pass costs as much as its radix. Beyond this one, Bluestein's way is quicker without vectors.
constexpr Index kLargestRadix = 200;
/// Longer lists go one at a time too. They are those of curves, which have too few to fill lanes.
constexpr Index kLongestInLanes = 4096;
/// The values that a thread takes at a time.
constexpr Index kValuesAPiece = 1 << 15;

std::vector<Index> radices_of(Index n) {
  std::vector<Index> radices;
  for (; n % 4 == 0; n /= 4) radices.push_back(4);
  for (Index p = 2; n > 1; ++p) {
    if (p * p > n) p = n;
    for (; n % p == 0; n /= p) radices.push_back(p);
  }
  return radices;
}

/// Each thread keeps those of its last few lengths.
const Field& roots_of_unity(Index n) {
  constexpr std::size_t kLengths = 16;
  thread_local std::map<Index, Field> known;
  if (known.size() == kLengths && !known.contains(n)) known.clear();
  Field& roots = known[n];
  for (Index k = std::ssize(roots); k < n; ++k) {
    // An angle of at most an eighth of a turn is rounded least.
    const Index quarters = (8 * k + n) / (2 * n);
    const Complex rest = std::polar(
        1.0, -kPi / 2 * static_cast<double>(4 * k - quarters * n) / static_cast<double>(n));
    roots.push_back(rest * std::array<Complex, 4>{{1, {0, -1}, -1, {0, 1}}}[quarters % 4]);
  }
  return roots;
}

void transform_singly(const Lists& lists, Range some, bool back) {
  Fourier fourier(lists.length);
  Field list(lists.length);
  for (Index number = some.first; number < some.last; ++number) {
    Complex* const first = lists.start(number);
    for (Index k = 0; k < lists.length; ++k) list[k] = first[k * lists.width];
    back ? fourier.synthesise(list) : fourier.analyse(list);
    for (Index k = 0; k < lists.length; ++k) first[k * lists.width] = list[k];
  }
}

void transform(const Lists& lists, bool back) {
  constexpr Index kMostLanes = 8;
  if (lists.length == 1) return;
  const std::vector<Index> radices = radices_of(lists.length);
  parallel_pieces(std::ssize(lists.values) / lists.length,
                  kMostLanes * ceil_div(kValuesAPiece, kMostLanes * lists.length), [&](Range some) {
                    if (radices.back() > kLargestRadix || lists.length > kLongestInLanes)
                      return transform_singly(lists, some, back);
                    ZQ_DISPATCH(transform_in_lanes)
                    (lists, some, roots_of_unity(lists.length), radices, back);
                  });
}

}  // namespace

void Lists::analyse() const { transform(*this, false); }
void Lists::synthesise() const { transform(*this, true); }

}  // namespace zq
#endif
