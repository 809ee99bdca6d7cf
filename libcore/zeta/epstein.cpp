#include "zeta/epstein.h"

#include <cmath>

#include "support/error.h"
#include "support/limits.h"
#include "zeta/harmonic_sums.h"

namespace zq {
namespace {

/// (-s/2) (-s/2 - 1) ... (-s/2 - k + 1): the k-th derivatives of Z(s) over the limits (s + 2k, 2k).
template <class Scalar>
Scalar falling_factorial(Scalar s, int k) {
  Scalar product = 1;
  for (int j = 0; j < k; ++j) product *= -s / Extended(2) - Extended(j);
  return product;
}

/// L u^2 + 2 M u v + N v^2.
Quadratic<Extended> harmonics_of(const Form& form, const QuadraticMonomials<Extended>& basis) {
  const auto combine = [&](Extended uu, Extended uv, Extended vv) {
    return form.E * uu + 2 * uv * form.F + form.G * vv;
  };
  return {combine(basis.uu.mean, basis.uv.mean, basis.vv.mean),
          {combine(basis.uu.wave.re, basis.uv.wave.re, basis.vv.wave.re),
           combine(basis.uu.wave.im, basis.uv.wave.im, basis.vv.wave.im)}};
}

template <class Scalar>
std::vector<Complex> to_complex(const std::vector<Scalar>& values) {
  const auto rounded = to_double(values);
  return {rounded.begin(), rounded.end()};
}

template <class Scalar>
EpsteinValues evaluate(const Lattice& lattice, Scalar s, int derivatives,
                       const std::optional<Form>& direction) {
  const auto sums = harmonic_sums(lattice, -s, derivatives);
  const auto tables = monomial_tables(lattice, derivatives);
  std::vector<Harmonic<Extended>> direction_power{{1, 0}};
  EpsteinValues values;
  for (int k = 0; k <= derivatives; ++k) {
    const Scalar size = std::exp((-s / Extended(2) - Extended(k)) * std::log(lattice.area()));
    if (size == Scalar(0)) refuse_underflow();
    const Scalar scale = falling_factorial(s, k) * size;
    std::vector<Scalar> list;
    for (Index l = 0; l <= 2L * k; ++l) {
      list.push_back(scale * lattice_sum(&tables[k][l * (k + 1)], k, sums.data()));
    }
    values.partials.push_back(to_complex(list));
    if (!direction) continue;
    list = {scale * lattice_sum(direction_power.data(), k, sums.data())};
    values.directional.push_back(to_complex(list)[0]);
    std::vector<Harmonic<Extended>> raised(k + 2);
    multiply(direction_power.data(), k, harmonics_of(*direction, lattice.monomials()),
             raised.data());
    direction_power = raised;
  }
  return values;
}

}  // namespace

void check_epstein_exponent(Complex s) {
  if (s == 2.0) throw InputError("s = 2 is the pole of Z; choose another s");
  if (!(std::abs(s.real()) <= limits::kEpsteinReal &&
        std::abs(s.imag()) <= limits::kEpsteinImaginary)) {
    throw InputError("s = {}{:+}i is outside the domain |Re s| <= {:g}, |Im s| <= {:g}", s.real(),
                     s.imag(), limits::kEpsteinReal, limits::kEpsteinImaginary);
  }
}

EpsteinValues epstein_zeta(const Form& form, Complex s, int derivatives,
                           const std::optional<Form>& direction) {
  check_epstein_exponent(s);
  const Lattice lattice(form);
  return s.imag() == 0 ? evaluate<Extended>(lattice, s.real(), derivatives, direction)
                       : evaluate<ExtendedComplex>(lattice, s, derivatives, direction);
}

WignerLimits wigner_from_partials(const Form& form, double s, const std::vector<double>& partials) {
  const int k = static_cast<int>(partials.size() / 2);
  WignerLimits result{{s + 2 * k, 2 * k}, {}};
  const auto factor = falling_factorial<Extended>(s, k);
  if (factor == 0) return wigner_limits(Lattice(form), {result.key})[0];
  for (const double partial : partials) result.limits.push_back(partial / factor);
  return result;
}

}  // namespace zq
