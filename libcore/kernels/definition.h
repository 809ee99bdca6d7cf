#pragma once

#include <string_view>

#include "support/vectors.h"

// A kernel is a scale times a sum of terms
//
//   constant  radial(r)  numerator(d, n_x, n_y) / r^(2 inverse_squares),     d = x - y,
//
// whose numerators are real polynomials. The corrections and the sums all work from this one
// description. A kernel's type has
//
//   static constexpr Signature kSignature;
//   static constexpr std::array<Term, N> kTerms;
//   template <int K, class T> static T numerator(const Pair<T>&, int row, int column);
//
// where T is a number, a vector of numbers, or a truncated polynomial in the parameters.
namespace zq {

enum class Pde { laplace, helmholtz, stokes, maxwell, none };

constexpr bool has_waves(Pde pde) { return pde == Pde::helmholtz || pde == Pde::maxwell; }

/// G is the Green's function of the Helmholtz equation if the PDE has waves, and of Laplace's if
/// not.
enum class Radial {
  green,         ///< G(r)
  slope,         ///< -G'(r) / r
  scaled_green,  ///< kappa^2 G(r)
  power,         ///< r^-p, with p chosen at run time
};

struct Term {
  Radial radial = Radial::green;
  int inverse_squares = 0;
  /// Every monomial of the numerator vanishes to exactly this order on the boundary, where d
  /// counts 1, and d_nx and d_ny count 2.
  int vanishing = 0;
  double constant = 1;
};

struct Signature {
  Pde pde = Pde::none;
  std::string_view name;
  int rows = 1;
  int columns = 1;
  bool target_normal = false;
  /// If true the numerators are linear in n_y; if false they are free of it.
  bool source_normal = false;
  /// The kernel acts on the tangential part of its density.
  bool tangential = false;
  /// The fast sum can expand it: its sources are charges, or dipoles if it has n_y, and its
  /// result is their potential, its normal derivative if it has n_x, its gradient if it has three
  /// rows, its curl if it has three columns too, or a Stokes velocity.
  bool far_field = false;
  /// Its name does not start with its PDE's.
  bool named_alone = false;
  /// The scale is constant kappa^wavenumber_power mu^viscosity_power.
  Complex constant = 1;
  int wavenumber_power = 0;
  int viscosity_power = 0;
};

/// A target x and a source y.
template <class T>
struct Pair {
  std::array<T, 3> d;
  std::array<T, 3> nx;
  std::array<T, 3> ny;
  T d_nx;
  T d_ny;
};

template <int Dim, class T>
ZQ_GENERIC Pair<T> make_pair(const std::array<T, 3>& d, const std::array<T, 3>& nx,
                             const std::array<T, 3>& ny) {
  return {d, nx, ny, dot<Dim>(d, nx), dot<Dim>(d, ny)};
}

/// `value` times the identity matrix.
template <class T>
ZQ_GENERIC T on_diagonal(int row, int column, const T& value) {
  return row == column ? value : T(0);
}

}  // namespace zq
