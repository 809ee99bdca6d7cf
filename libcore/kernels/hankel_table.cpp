#include "kernels/hankel_table.h"

#include <cmath>

#include "kernels/bessel.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The powers' coefficients in the polynomial through values at Chebyshev's nodes. The way through
/// Chebyshev's series keeps the digits, since its terms fall faster than their powers grow.
template <std::size_t N>
std::array<double, N> powers_through(const std::array<Extended, N>& nodes,
                                     const std::array<double, N>& values) {
  std::array<Extended, N> sums{};
  // T_k and T_(k-1), as coefficients and at the nodes; T_(-1) is T_1.
  std::array<Extended, N> powers{1};
  std::array<Extended, N> powers_before{0, 1};
  std::array<Extended, N> at_nodes{};
  std::array<Extended, N> at_nodes_before = nodes;
  at_nodes.fill(1);
  for (std::size_t k = 0; k < N; ++k) {
    Extended weight = 0;
    for (std::size_t j = 0; j < N; ++j) weight += values[j] * at_nodes[j] * (k == 0 ? 1 : 2) / N;
    for (std::size_t j = 0; j < N; ++j) {
      sums[j] += weight * powers[j];
      powers_before[j] = (j == 0 ? 0 : 2 * powers[j - 1]) - powers_before[j];
      at_nodes_before[j] = 2 * nodes[j] * at_nodes[j] - at_nodes_before[j];
    }
    powers.swap(powers_before);
    at_nodes.swap(at_nodes_before);
  }
  std::array<double, N> rounded{};
  for (std::size_t j = 0; j < N; ++j) rounded[j] = static_cast<double>(sums[j]);
  return rounded;
}

}  // namespace

HankelTable::HankelTable(Complex wavenumber, double largest)
    : largest_(largest),
      first_octave_((std::bit_cast<std::int64_t>(largest) >> kFractionBits) + 1 - kOctaves),
      panels_(kOctaves) {
  std::array<Extended, kTerms> nodes{};
  for (int j = 0; j < kTerms; ++j) nodes[j] = std::cos(kExtendedPi * (j + 0.5L) / kTerms);

  parallel_for(kOctaves, [&](Index panel) {
    const auto octave = std::bit_cast<double>((first_octave_ + panel) << kFractionBits);
    Panel values{};
    for (int j = 0; j < kTerms; ++j) {
      const Complex z = wavenumber * static_cast<double>(octave * (3 + nodes[j]) / 2);
      const BesselPair hankel = scaled_hankel(z);
      const Complex green = Complex(0, kPi / 2) * hankel.order0;
      const Complex slope = Complex(0, kPi / 2) * z * hankel.order1;
      const std::array parts{green.real(), green.imag(), slope.real(), slope.imag()};
      for (int c = 0; c < 4; ++c) values[c][j] = parts[c];
    }
    for (int c = 0; c < 4; ++c) panels_[panel][c] = powers_through(nodes, values[c]);
  });
}

}  // namespace zq
