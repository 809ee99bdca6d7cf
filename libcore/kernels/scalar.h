#pragma once

#include "kernels/definition.h"

// The Laplace and Helmholtz layer potentials and their normal derivatives.
namespace zq::kernels {

template <int Dim, Pde P>
struct SingleLayer {
  static constexpr Signature kSignature{.pde = P, .name = "slp", .channels = {&kCharges, &kValue}};
  static constexpr std::array kTerms{Term{Radial::green, 0, 0}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>&, int, int) {
    return T(1);
  }
};

template <int Dim, Pde P>
struct DoubleLayer {
  static constexpr Signature kSignature{
      .pde = P, .name = "dlp", .source_normal = true, .channels = {&kDipoles, &kValue}};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 2}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int, int) {
    return p.d_ny;
  }
};

template <int Dim, Pde P>
struct SingleLayerFlux {
  static constexpr Signature kSignature{.pde = P,
                                        .name = "slpn",
                                        .target_normal = true,
                                        .channels = {&kCharges, &kNormalSlope},
                                        .constant = -1};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 2}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int, int) {
    return p.d_nx;
  }
};

template <int Dim, Pde P>
struct DoubleLayerFlux {
  static constexpr Signature kSignature{.pde = P,
                                        .name = "dlpn",
                                        .target_normal = true,
                                        .source_normal = true,
                                        .channels = {&kDipoles, &kNormalSlope}};
  static constexpr auto kTerms = [] {
    constexpr Term kNormals{Radial::slope, 0, 0};
    constexpr Term kHeights{Radial::slope, 1, 4, -Dim};
    if constexpr (has_waves(P)) {
      return std::array{kNormals, kHeights, Term{Radial::scaled_green, 1, 4}};
    } else {
      return std::array{kNormals, kHeights};
    }
  }();

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int, int) {
    return K == 0 ? dot<Dim>(p.nx, p.ny) : p.d_nx * p.d_ny;
  }
};

/// The gradient of the single layer at the target.
template <int Dim, Pde P>
struct Gradient {
  static constexpr Signature kSignature{.pde = P,
                                        .name = "gradient",
                                        .rows = Dim,
                                        .channels = {&kCharges, &kGradient},
                                        .studied = false,
                                        .constant = -1};
  static constexpr std::array kTerms{Term{Radial::slope, 0, 1}};

  template <int K, class T>
  ZQ_GENERIC static T numerator(const Pair<T>& p, int i, int) {
    return p.d[i];
  }
};

}  // namespace zq::kernels
