#pragma once

#include "kernels/definition.h"

// Velocity, pressure and traction (-p I + mu (grad u + grad u^T)) n_x of the Stokes layers.
namespace zq::kernels {

template <int Dim>
struct StokesSingleLayer {
  static constexpr Signature kSignature{.pde = Pde::stokes,
                                        .name = "slp",
                                        .rows = Dim,
                                        .columns = Dim,
                                        .channels = {&kStokeslets, &kVelocity},
                                        .constant = 0.5,
                                        .viscosity_power = -1};
  static constexpr std::array kTerms{Term{Radial::green, 0, 0}, Term{Radial::slope, 0, 2}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    return K == 0 ? on_diagonal(i, j, T(1)) : p.d[i] * p.d[j];
  }
};

template <int Dim>
struct StokesSingleLayerPressure {
  static constexpr Signature kSignature{.pde = Pde::stokes, .name = "slp-pressure", .columns = Dim};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 1}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int, int j) {
    return p.d[j];
  }
};

template <int Dim>
struct StokesSingleLayerTraction {
  static constexpr Signature kSignature{.pde = Pde::stokes,
                                        .name = "slp-traction",
                                        .rows = Dim,
                                        .columns = Dim,
                                        .target_normal = true,
                                        .constant = -Dim};
  static constexpr std::array kTerms{Term{Radial::slope, 1, 4}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    return p.d[i] * p.d[j] * p.d_nx;
  }
};

template <int Dim>
struct StokesDoubleLayer {
  static constexpr Signature kSignature{.pde = Pde::stokes,
                                        .name = "dlp",
                                        .rows = Dim,
                                        .columns = Dim,
                                        .source_normal = true,
                                        .channels = {&kStresslets, &kVelocity},
                                        .constant = Dim};
  static constexpr std::array kTerms{Term{Radial::slope, 1, 4}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    return p.d[i] * p.d[j] * p.d_ny;
  }
};

template <int Dim>
struct StokesDoubleLayerPressure {
  static constexpr Signature kSignature{.pde = Pde::stokes,
                                        .name = "dlp-pressure",
                                        .columns = Dim,
                                        .source_normal = true,
                                        .constant = -2,
                                        .viscosity_power = 1};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 0}, Term{Radial::slope, 1, 3, -Dim}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int, int j) {
    return K == 0 ? p.ny[j] : p.d[j] * p.d_ny;
  }
};

template <int Dim>
struct StokesDoubleLayerTraction {
  static constexpr Signature kSignature{.pde = Pde::stokes,
                                        .name = "dlp-traction",
                                        .rows = Dim,
                                        .columns = Dim,
                                        .target_normal = true,
                                        .source_normal = true,
                                        .viscosity_power = 1};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 0, 2}, Term{Radial::slope, 1, 2, Dim},
                                     Term{Radial::slope, 1, 3, Dim}, Term{Radial::slope, 1, 4, Dim},
                                     Term{Radial::slope, 2, 6, -2 * Dim*(Dim + 2)}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    if (K == 0) return p.nx[i] * p.ny[j];
    if (K == 1) return p.d[i] * p.d[j] * dot<Dim>(p.nx, p.ny);
    if (K == 2) return p.d[i] * p.nx[j] * p.d_ny + p.ny[i] * p.d[j] * p.d_nx;
    if (K == 3) return i == j ? p.d_nx * p.d_ny : T(0);
    return p.d[i] * p.d[j] * (p.d_nx * p.d_ny);
  }
};

}  // namespace zq::kernels
