#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <limits>
#include <numbers>
#include <vector>

// Marks a template that also runs on vector packs. Forcing it into its caller compiles it for the
// caller's instruction set.
#define ZQ_GENERIC [[gnu::always_inline]] constexpr

namespace zq {

using Index = std::ptrdiff_t;
using Complex = std::complex<double>;

/// The working precision of the scalar zeta functions and of precomputed tables.
using Extended = long double;
using ExtendedComplex = std::complex<Extended>;
static_assert(std::numeric_limits<Extended>::digits >= 64,
              "the weights lose digits unless long double is wider than double");

/// Values at nodes or points; the components of a vector unknown are interleaved.
using Field = std::vector<Complex>;

inline bool is_real(const Field& field) {
  return std::all_of(field.begin(), field.end(), [](Complex value) { return value.imag() == 0; });
}

inline constexpr double kPi = std::numbers::pi;
inline constexpr Extended kExtendedPi = std::numbers::pi_v<Extended>;

/// The half-open range [first, last).
struct Range {
  Index first = 0;
  Index last = 0;
  [[nodiscard]] Index size() const { return last - first; }
};

template <class List, class Item>
bool contains(const List& list, const Item& item) {
  return std::find(list.begin(), list.end(), item) != list.end();
}

constexpr Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }

/// The representative of i modulo n in [0, n).
constexpr Index wrap(Index i, Index n) { return i >= 0 && i < n ? i : (i % n + n) % n; }

}  // namespace zq
