#pragma once

#include <vector>

#include "zeta/harmonics.h"
#include "zeta/precision.h"

namespace zq {

/// The quadratic form E u^2 + 2 F u v + G v^2.
struct Form {
  double E = 1;
  double F = 0;
  double G = 1;
};

/// a b + c d with one rounding, however much the two products cancel.
template <class Real>
Real sum_of_products(const Real& a, const Real& b, const Real& c, const Real& d) {
  const Real second = c * d;
  // Wide numbers hold such products exactly. For the others, this is Kahan's way.
  if constexpr (!kWide<Real>) {
    if (second * a * b < 0 && abs(second) >= abs(a * b) / 2)
      return std::fma(a, b, second) + std::fma(c, d, -second);
  }
  return a * b + second;
}

/// The unit-area lattice of a positive definite form, in the coordinate z of harmonics.h.
class Lattice {
 public:
  /// Refuses a form that is not positive definite or whose cell is too thin.
  explicit Lattice(const Form& form);

  /// sqrt(EG - F^2).
  template <class Real = Extended>
  [[nodiscard]] Real area() const {
    if constexpr (kWide<Real>) {
      return sqrt(determinant<Real>());
    } else {
      return area_;
    }
  }

  template <class Real>
  [[nodiscard]] QuadraticMonomials<Real> monomials() const {
    return quadratic_monomials<Real>(form_.E / area<Real>(), form_.F / area<Real>());
  }

  /// One of each pair of nonzero points +z, -z with |z|^2 <= radius_squared.
  template <class Real>
  [[nodiscard]] std::vector<Harmonic<Real>> points(Extended radius_squared) const {
    const Harmonic<Real> a = point<Real>(shortest_);
    const Harmonic<Real> b = point<Real>(second_);
    const std::vector<Range> rows = rows_within(radius_squared);
    std::vector<Harmonic<Real>> found;
    for (Index j = 0; j < std::ssize(rows); ++j) {
      for (Index i = rows[j].first; i < rows[j].last; ++i)
        found.push_back({i * a.re + j * b.re, i * a.im + j * b.im});
    }
    return found;
  }

 private:
  /// Whole numbers, which under strong shear may be large.
  struct Coordinates {
    Extended u;
    Extended v;
  };

  template <class Real>
  [[nodiscard]] Real determinant() const {
    return sum_of_products<Real>(form_.E, form_.G, -form_.F, form_.F);
  }

  template <class Real>
  [[nodiscard]] Harmonic<Real> point(const Coordinates& at) const {
    const Real root = sqrt(form_.E / area<Real>());
    return {at.v / root, root * sum_of_products<Real>(form_.E, at.u, form_.F, at.v) / form_.E};
  }

  void reduce();
  /// For each j from 0, the i whose i shortest + j second lies within the radius.
  [[nodiscard]] std::vector<Range> rows_within(Extended radius_squared) const;

  Extended area_ = 0;
  Coordinates shortest_{1, 0};
  Coordinates second_{0, 1};
  /// |shortest|^2, and how far the second vector reaches along the shortest, in its steps.
  Extended step_squared_ = 0;
  Extended skew_ = 0;
  Form form_;
};

}  // namespace zq
