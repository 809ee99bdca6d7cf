#pragma once

#include <vector>

#include "support/types.h"
#include "zeta/harmonics.h"

namespace zq {

/// The quadratic form E u^2 + 2 F u v + G v^2.
struct Form {
  double E = 1;
  double F = 0;
  double G = 1;
};

/// The unit-area lattice of a positive definite form, in the coordinate z of harmonics.h.
class Lattice {
 public:
  /// Refuses a form that is not positive definite or whose cell is too thin.
  explicit Lattice(const Form& form);

  /// sqrt(EG - F^2).
  [[nodiscard]] Extended area() const { return area_; }
  [[nodiscard]] QuadraticMonomials<Extended> monomials() const;

  /// One of each pair of nonzero points +z, -z with |z|^2 <= radius_squared.
  [[nodiscard]] std::vector<ExtendedComplex> points(Extended radius_squared) const;

 private:
  [[nodiscard]] ExtendedComplex point(Extended u, Extended v) const;
  void reduce();

  Form form_;
  Extended area_ = 0;
  ExtendedComplex shortest_;
  ExtendedComplex second_;
};

}  // namespace zq
