#include "zeta/epstein.h"

#include <cmath>

#include "support/error.h"
#include "support/limits.h"
#include "zeta/polynomial_sums.h"

namespace zq {
namespace {

/// (-s/2) (-s/2 - 1) ... (-s/2 - k + 1): the k-th derivatives of Z(s) over the limits (s + 2k, 2k).
ExtendedComplex falling_factorial(ExtendedComplex s, int k) {
  ExtendedComplex product = 1;
  for (int j = 0; j < k; ++j) product *= -s / 2.0L - Extended(j);
  return product;
}

std::vector<Complex> scaled_to_double(ExtendedComplex scale, std::vector<ExtendedComplex> values) {
  for (ExtendedComplex& value : values) value *= scale;
  return to_double(values);
}

}  // namespace

void check_epstein_exponent(Complex s, std::optional<int> pole) {
  if (pole && s == Complex(*pole))
    throw InputError("s = {} is the pole of Z; choose another s", *pole);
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
  SumRequest request{0, s, {}, direction};
  for (int k = 0; k <= derivatives; ++k) request.degrees.push_back(2 * k);
  const PolynomialSums sums = polynomial_sums(lattice, request);

  EpsteinValues values;
  for (int k = 0; k <= derivatives; ++k) {
    const ExtendedComplex size =
        exp((-ExtendedComplex(s) / 2.0L - Extended(k)) * log(lattice.area()));
    if (size == 0.0L) refuse_underflow();
    const ExtendedComplex scale = falling_factorial(s, k) * size;
    values.partials.push_back(scaled_to_double(scale, sums.monomials[k]));
    if (direction) values.directional.push_back(scaled_to_double(scale, {sums.powers[k]})[0]);
  }
  return values;
}

WignerLimits wigner_from_partials(const Form& form, double s, const std::vector<double>& partials) {
  const int k = static_cast<int>(partials.size() / 2);
  WignerLimits result{{s + 2 * k, 2 * k}, {}};
  const Extended factor = falling_factorial(s, k).real();
  if (factor == 0) return wigner_limits(Lattice(form), {result.key})[0];
  for (const double partial : partials) result.limits.push_back(partial / factor);
  return result;
}

}  // namespace zq
