#pragma once

#include <string_view>

#include "kernels/channels.h"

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

enum class Pde { laplace, helmholtz, stokes, maxwell, elastic, none };

constexpr bool has_waves(Pde pde) { return pde == Pde::helmholtz || pde == Pde::maxwell; }

/// G is the Green's function of the Helmholtz equation if the PDE has waves, and of Laplace's if
/// not.
enum class Radial {
  green,         ///< G(r)
  slope,         ///< -G'(r) / r
  scaled_green,  ///< kappa^2 G(r)
  power,         ///< r^-p, times any numerator of the user's
};

struct Term {
  Radial radial = Radial::green;
  int inverse_squares = 0;
  /// Every monomial of the numerator vanishes to exactly this order on the boundary, where d
  /// counts 1, and d_nx and d_ny count 2.
  int vanishing = 0;
  double constant = 1;
  /// What the constant gains for each unit of Poisson's ratio.
  double by_poisson = 0;

  [[nodiscard]] constexpr double constant_at(double poisson) const {
    return by_poisson == 0 ? constant : constant + by_poisson * poisson;
  }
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
  /// How the fast sum makes it of scalar potentials; without these, it is summed directly.
  Channels channels{};
  /// Its name does not start with its PDE's.
  bool named_alone = false;
  /// A study of all its PDE's kernels takes it.
  bool studied = true;
  /// The scale is constant kappa^wavenumber_power mu^viscosity_power, where mu is the
  /// viscosity or the shear modulus.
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

/// Takes out of a vector its part along a unit normal. The components lie `stride` apart.
template <class Value, class T>
ZQ_GENERIC void drop_normal_part(Value* vector, Index stride, const std::array<T, 3>& normal) {
  const Value along =
      normal[0] * vector[0] + normal[1] * vector[stride] + normal[2] * vector[2 * stride];
  for (int c = 0; c < 3; ++c) vector[c * stride] = vector[c * stride] - normal[c] * along;
}

/// `value` times the identity matrix.
template <class T>
ZQ_GENERIC T on_diagonal(int row, int column, const T& value) {
  return row == column ? value : T(0);
}

}  // namespace zq
