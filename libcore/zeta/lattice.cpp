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
  const Extended aspect = 1 / inner(shortest_, shortest_);
  if (!(aspect <= limits::kCellAspect * (1 + 1e-9))) {
    throw InputError(
        "the form E={}, F={}, G={} has a cell aspect of {:.3g}, above the limit of {:g}", form.E,
        form.F, form.G, aspect, limits::kCellAspect);
  }
}

Extended Lattice::inner(const Coordinates& a, const Coordinates& b) const {
  const Harmonic<Extended> x = point<Extended>(a);
  const Harmonic<Extended> y = point<Extended>(b);
  return x.re * y.re + x.im * y.im;
}

// Gauss-Lagrange reduction on integer coordinates, so that strong shear loses no digits.
void Lattice::reduce() {
  for (;; std::swap(shortest_, second_)) {
    const Extended square = inner(shortest_, shortest_);
    const Extended steps = std::round(inner(second_, shortest_) / square);
    second_ = {second_.u - steps * shortest_.u, second_.v - steps * shortest_.v};
    if (!(inner(second_, second_) < square)) return;
  }
}

std::vector<Range> Lattice::rows_within(Extended radius_squared) const {
  // Row j lies j / |shortest| from the origin.
  const Extended step_squared = inner(shortest_, shortest_);
  const Extended skew = inner(second_, shortest_) / step_squared;
  std::vector<Range> rows;
  for (Extended j = 0; j * j <= radius_squared * step_squared; ++j) {
    const Extended reach = sqrt(radius_squared * step_squared - j * j) / step_squared;
    rows.push_back({j == 0 ? 1 : std::lround(std::ceil(-j * skew - reach)),
                    std::lround(std::floor(-j * skew + reach)) + 1});
  }
  return rows;
}

}  // namespace zq
