#include "zeta/lattice.h"

#include <utility>

#include "support/error.h"
#include "support/limits.h"

namespace zq {

Lattice::Lattice(const Form& form) : form_(form) {
  const auto square = determinant<Extended>();
  if (!(form.E > 0 && square > 0 && std::isfinite(square))) {
    throw InputError(
        "the form E={}, F={}, G={} is not positive definite; it needs E > 0 and EG > F^2", form.E,
        form.F, form.G);
  }
  area_ = sqrt(square);
  reduce();
  const Extended aspect = 1 / step_squared_;
  if (!(aspect <= limits::kCellAspect * (1 + 1e-9))) {
    throw InputError(
        "the form E={}, F={}, G={} has a cell aspect of {:.3g}, above the limit of {:g}", form.E,
        form.F, form.G, aspect, limits::kCellAspect);
  }
}

// Gauss-Lagrange reduction on integer coordinates, so that strong shear loses no digits.
void Lattice::reduce() {
  const auto inner = [](const Harmonic<Extended>& x, const Harmonic<Extended>& y) {
    return x.re * y.re + x.im * y.im;
  };
  Harmonic<Extended> a = point<Extended>(shortest_);
  Harmonic<Extended> b = point<Extended>(second_);
  for (;; std::swap(shortest_, second_), std::swap(a, b)) {
    step_squared_ = inner(a, a);
    const Extended steps = std::round(inner(b, a) / step_squared_);
    second_ = {second_.u - steps * shortest_.u, second_.v - steps * shortest_.v};
    b = point<Extended>(second_);
    if (!(inner(b, b) < step_squared_)) break;
  }
  skew_ = inner(b, a) / step_squared_;
}

std::vector<Range> Lattice::rows_within(Extended radius_squared) const {
  // Row j lies j / |shortest| from the origin.
  std::vector<Range> rows;
  for (Extended j = 0; j * j <= radius_squared * step_squared_; ++j) {
    const Extended reach = sqrt(radius_squared * step_squared_ - j * j) / step_squared_;
    rows.push_back({j == 0 ? 1 : std::lround(std::ceil(-j * skew_ - reach)),
                    std::lround(std::floor(-j * skew_ + reach)) + 1});
  }
  return rows;
}

}  // namespace zq
