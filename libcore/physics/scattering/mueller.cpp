#include "physics/scattering/mueller.h"

#include "support/columns.h"

namespace zq {

void MuellerSum::add(double weight, const Amplitudes& amplitudes) {
  for (int a = 0; a < 4; ++a) {
    for (int b = 0; b < 4; ++b)
      products_[a][b] += weight * times(amplitudes[a], std::conj(amplitudes[b]));
  }
}

void MuellerSum::add(const MuellerSum& other) {
  for (int k = 0; k < 16; ++k) products_[k / 4][k % 4] += other.products_[k / 4][k % 4];
}

Field MuellerSum::elements(bool light) const {
  if (!light) return {products_[0][0].real()};
  // I, Q, U and V from the products a+ a+*, a+ a-*, a- a+* and a- a-* of a wave's two helicities.
  // Half of its conjugate transpose is its inverse.
  constexpr Complex kI(0, 1);
  constexpr Complex kMinusI(0, -1);
  constexpr std::array<Amplitudes, 4> kStokes{
      {{1, 0, 0, 1}, {0, -1, -1, 0}, {0, kI, kMinusI, 0}, {-1, 0, 0, 1}}};
  Field all(16);
  for (int element = 0; element < 16; ++element) {
    for (int k = 0; k < 16; ++k) {
      const auto [out, in] = std::div(k, 4);
      const Complex product = products_[out / 2 * 2 + in / 2][out % 2 * 2 + in % 2];
      all[element] +=
          (kStokes[element / 4][out] * product * std::conj(kStokes[element % 4][in])).real() / 2;
    }
  }
  return all;
}

}  // namespace zq
