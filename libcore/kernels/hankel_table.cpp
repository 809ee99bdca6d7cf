#include "kernels/hankel_table.h"

#include <cmath>

#include "kernels/bessel.h"
#include "rules/differences.h"
#include "support/threads.h"

namespace zq {

HankelTable::HankelTable(Complex wavenumber, double largest) : panels_(64 * 8 + 1) {
  first_panel_ = (std::bit_cast<std::int64_t>(largest) >> kPlaceBits) + 1 - std::ssize(panels_);
  std::vector<Extended> nodes(kTerms);
  for (int j = 0; j < kTerms; ++j) nodes[j] = std::cos(kExtendedPi * (j + 0.5L) / kTerms);
  const auto basis = lagrange_basis(nodes);

  parallel_for(std::ssize(panels_), [&](Index panel) {
    const auto low = std::bit_cast<double>((first_panel_ + panel) << kPlaceBits);
    const auto high = std::bit_cast<double>((first_panel_ + panel + 1) << kPlaceBits);
    std::array<std::array<Extended, 4>, kTerms> sums{};
    for (int j = 0; j < kTerms; ++j) {
      const Complex z = wavenumber * static_cast<double>(low + (high - low) * (1 + nodes[j]) / 2);
      const BesselPair hankel = scaled_hankel(z);
      const Complex green = Complex(0, kPi / 2) * hankel.order0;
      const Complex slope = Complex(0, kPi / 2) * z * hankel.order1;
      const Values values{green.real(), green.imag(), slope.real(), slope.imag()};
      for (int k = 0; k < kTerms; ++k) {
        for (int c = 0; c < 4; ++c) sums[k][c] += basis[j][k] * values[c];
      }
    }
    for (int k = 0; k < kTerms; ++k) {
      for (int c = 0; c < 4; ++c) panels_[panel][k][c] = static_cast<double>(sums[k][c]);
    }
  });
}

}  // namespace zq
