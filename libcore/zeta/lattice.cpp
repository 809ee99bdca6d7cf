#include "zeta/lattice.h"

#include <cmath>
#include <utility>

#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

/// a b + c d with one rounding, however much the two products cancel (Kahan).
Extended sum_of_products(Extended a, Extended b, Extended c, Extended d) {
  const Extended rounded = c * d;
  if (rounded * a * b >= 0 || std::abs(rounded) < std::abs(a * b) / 2) return a * b + rounded;
  return std::fma(a, b, rounded) + std::fma(c, d, -rounded);
}

}  // namespace

Lattice::Lattice(const Form& form) : form_(form) {
  const Extended determinant = sum_of_products(form.E, form.G, -form.F, form.F);
  if (!(form.E > 0 && determinant > 0 && std::isfinite(determinant))) {
    throw InputError(
        "the form E={}, F={}, G={} is not positive definite; it needs E > 0 and EG > F^2", form.E,
        form.F, form.G);
  }
  area_ = std::sqrt(determinant);
  reduce();
  const Extended aspect = 1 / std::norm(shortest_);
  if (!(aspect <= limits::kCellAspect * (1 + 1e-9))) {
    throw InputError(
        "the form E={}, F={}, G={} has a cell aspect of {:.3g}, above the limit of {:g}", form.E,
        form.F, form.G, aspect, limits::kCellAspect);
  }
}

ExtendedComplex Lattice::point(Extended u, Extended v) const {
  const Extended root = std::sqrt(form_.E / area_);
  return {v / root, root * sum_of_products(form_.E, u, form_.F, v) / form_.E};
}

// Gauss-Lagrange reduction on integer coordinates, so that strong shear loses no digits.
void Lattice::reduce() {
  ExtendedComplex a(1, 0);
  ExtendedComplex b(0, 1);
  shortest_ = point(1, 0);
  for (;;) {
    second_ = point(b.real(), b.imag());
    b -= std::round(std::real(second_ * std::conj(shortest_)) / std::norm(shortest_)) * a;
    second_ = point(b.real(), b.imag());
    if (!(std::norm(second_) < std::norm(shortest_))) return;
    std::swap(a, b);
    shortest_ = second_;
  }
}

QuadraticMonomials<Extended> Lattice::monomials() const {
  return quadratic_monomials(form_.E / area_, form_.F / area_);
}

std::vector<ExtendedComplex> Lattice::points(Extended radius_squared) const {
  // Row j lies j / |shortest| from the origin.
  const Extended step_squared = std::norm(shortest_);
  const Extended skew = std::real(second_ * std::conj(shortest_)) / step_squared;
  std::vector<ExtendedComplex> found;
  for (Index j = 0; Extended(j * j) <= radius_squared * step_squared; ++j) {
    const Extended reach =
        std::sqrt(radius_squared * step_squared - Extended(j * j)) / step_squared;
    const Extended centre = -Extended(j) * skew;
    for (Index i = j == 0 ? 1 : std::lround(std::ceil(centre - reach)); i <= centre + reach; ++i) {
      found.push_back(Extended(i) * shortest_ + Extended(j) * second_);
    }
  }
  return found;
}

}  // namespace zq
