#pragma once

#include "kernels/definition.h"

// Maxwell's kernels on Cartesian vectors. The two field operators take a current's tangential part.
namespace zq::kernels {

/// S[J], component by component.
struct VectorSingleLayer {
  static constexpr Signature kSignature{.pde = Pde::maxwell,
                                        .name = "slp",
                                        .rows = 3,
                                        .columns = 3,
                                        .channels = {&kCurrents, &kThreeValues},
                                        .studied = false};
  static constexpr std::array kTerms{Term{Radial::green, 0, 0}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>&, int i, int j) {
    return on_diagonal(i, j, T(1));
  }
};

/// curl S[n x F] - grad S[n . F], which jumps by F as a double layer does. Stratton and Chu's
/// formula for an outgoing field is E = D[E] + i kappa S[n x H].
struct VectorDoubleLayer {
  static constexpr Signature kSignature{.pde = Pde::maxwell,
                                        .name = "dlp",
                                        .rows = 3,
                                        .columns = 3,
                                        .source_normal = true,
                                        .channels = {&kBoundaryFields, &kThreeValues},
                                        .studied = false};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 2}, Term{Radial::slope, 0, 1}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    if (K == 0) return on_diagonal(i, j, p.d_ny);
    return i == j ? T(0) : p.d[i] * p.ny[j] + -p.d[j] * p.ny[i];
  }
};

/// n_x x (i / kappa) (kappa^2 + grad div) S[J].
struct ElectricField {
  static constexpr Signature kSignature{.pde = Pde::maxwell,
                                        .name = "efie",
                                        .rows = 3,
                                        .columns = 3,
                                        .target_normal = true,
                                        .tangential = true,
                                        .channels = {&kCurrentsAndCharges, &kTangentialElectric},
                                        .constant = Complex(0, 1),
                                        .wavenumber_power = -1};
  static constexpr std::array kTerms{
      Term{Radial::scaled_green, 0, 0}, Term{Radial::slope, 0, 0, -1},
      Term{Radial::scaled_green, 1, 2, -1}, Term{Radial::slope, 1, 2, 3}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    const int next = (i + 1) % 3;
    const int last = (i + 2) % 3;
    if (K < 2) return j == last ? p.nx[next] : j == next ? -p.nx[last] : T(0);
    return (p.nx[next] * p.d[last] - p.nx[last] * p.d[next]) * p.d[j];
  }
};

/// n_x x curl S[J].
struct MagneticField {
  static constexpr Signature kSignature{.pde = Pde::maxwell,
                                        .name = "mfie",
                                        .rows = 3,
                                        .columns = 3,
                                        .target_normal = true,
                                        .tangential = true,
                                        .channels = {&kCurrents, &kTangentialCurl}};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 1, -1}, Term{Radial::slope, 0, 2}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    return K == 0 ? p.d[i] * p.nx[j] : on_diagonal(i, j, p.d_nx);
  }
};

/// curl S[J] of the Laplace single layer, on the whole of a Cartesian J.
struct BiotSavart {
  static constexpr Signature kSignature{.pde = Pde::laplace,
                                        .name = "biot-savart",
                                        .rows = 3,
                                        .columns = 3,
                                        .channels = {&kCurrents, &kCurl},
                                        .named_alone = true,
                                        .studied = false};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 1}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    return j == i ? T(0) : j == (i + 1) % 3 ? p.d[(i + 2) % 3] : -p.d[(i + 1) % 3];
  }
};

}  // namespace zq::kernels
