#include "kernels/hankel_table.h"

#include <cmath>
#include <numeric>

#include "kernels/bessel.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Interpolation at Chebyshev's N nodes.
template <std::size_t N>
class Chebyshev {
 public:
  Chebyshev() {
    for (std::size_t k = 0; k < N; ++k) {
      for (std::size_t j = 0; j < N; ++j) {
        at_nodes_[k][j] = std::cos(k * kExtendedPi * (j + 0.5L) / N);
        powers_[k][j] =
            k < 2 ? Extended(j == k) : (j == 0 ? 0 : 2 * powers_[k - 1][j - 1]) - powers_[k - 2][j];
      }
    }
  }

  [[nodiscard]] Extended node(std::size_t j) const { return at_nodes_[1][j]; }

  /// The powers' coefficients in the polynomial through values at the nodes. The way through
  /// Chebyshev's series keeps the digits, since its terms fall faster than their powers grow.
  [[nodiscard]] std::array<double, N> powers_through(const std::array<double, N>& values) const {
    std::array<Extended, N> series{};
    for (std::size_t k = 0; k < N; ++k) {
      series[k] = std::inner_product(values.begin(), values.end(), at_nodes_[k].begin(), 0.0L) *
                  (k == 0 ? 1 : 2) / N;
    }
    std::array<double, N> rounded{};
    for (std::size_t j = 0; j < N; ++j) {
      Extended sum = 0;
      for (std::size_t k = j; k < N; k += 2) sum += series[k] * powers_[k][j];
      rounded[j] = static_cast<double>(sum);
    }
    return rounded;
  }

 private:
  /// Each T_k at the nodes, and as coefficients.
  std::array<std::array<Extended, N>, N> at_nodes_{};
  std::array<std::array<Extended, N>, N> powers_{};
};

}  // namespace

HankelTable::HankelTable(Complex wavenumber, double largest)
    : largest_(largest),
      first_octave_((std::bit_cast<std::int64_t>(largest) >> kFractionBits) + 1 - kOctaves),
      panels_(kOctaves) {
  static const Chebyshev<kTerms> chebyshev;
  parallel_for(kOctaves, [&](Index panel) {
    const auto octave = std::bit_cast<double>((first_octave_ + panel) << kFractionBits);
    Panel values{};
    for (int j = 0; j < kTerms; ++j) {
      const Complex z = wavenumber * static_cast<double>(octave * (3 + chebyshev.node(j)) / 2);
      const BesselPair hankel = scaled_hankel(z);
      const Complex green = Complex(0, kPi / 2) * hankel.order0;
      const Complex slope = Complex(0, kPi / 2) * z * hankel.order1;
      const std::array parts{green.real(), green.imag(), slope.real(), slope.imag()};
      for (int c = 0; c < 4; ++c) values[c][j] = parts[c];
    }
    for (int c = 0; c < 4; ++c) panels_[panel][c] = chebyshev.powers_through(values[c]);
  });
}

}  // namespace zq
