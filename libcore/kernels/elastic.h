#pragma once

#include "kernels/definition.h"

// Kelvin's displacement, and its tractions, in an isotropic solid; on a curve, in plane strain. At
// Poisson's ratio 1/2 they are the Stokes kernels. Their scales also have 1 / (1 - nu).
namespace zq::kernels {

template <int Dim>
struct ElasticSingleLayer {
  static constexpr Signature kSignature{.pde = Pde::elastic,
                                        .name = "slp",
                                        .rows = Dim,
                                        .columns = Dim,
                                        .constant = 0.25,
                                        .viscosity_power = -1};
  static constexpr std::array kTerms{Term{Radial::green, 0, 0, 3, -4}, Term{Radial::slope, 0, 2}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    return K == 0 ? on_diagonal(i, j, T(1)) : p.d[i] * p.d[j];
  }
};

/// The double layer, or `AtTarget` its adjoint, the single layer's traction.
template <int Dim, bool AtTarget>
struct ElasticTraction {
  static constexpr Signature kSignature{.pde = Pde::elastic,
                                        .name = AtTarget ? "slp-traction" : "dlp",
                                        .rows = Dim,
                                        .columns = Dim,
                                        .target_normal = AtTarget,
                                        .source_normal = !AtTarget,
                                        .constant = AtTarget ? -0.5 : 0.5};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 2, 1, -2},
                                     Term{Radial::slope, 0, 1, 1, -2},
                                     Term{Radial::slope, 1, 4, Dim}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int j) {
    const T& height = AtTarget ? p.d_nx : p.d_ny;
    if (K == 0) return on_diagonal(i, j, height);
    if (K == 2) return p.d[i] * p.d[j] * height;
    if (i == j) return T(0);
    return AtTarget ? p.d[i] * p.nx[j] - p.nx[i] * p.d[j] : p.ny[i] * p.d[j] - p.d[i] * p.ny[j];
  }
};

}  // namespace zq::kernels
