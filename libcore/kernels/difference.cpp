#include "kernels/difference.h"

#include <numbers>

#include "kernels/bessel.h"
#include "support/error.h"
#include "support/setting.h"

namespace zq {
namespace {

/// Up to |k r| = 1, the series' next terms are below round-off.
constexpr int kSurfaceTerms = 20;
constexpr int kPlaneTerms = 10;

/// r G - 1 and r^3 slope - 1, for z = k r.
RadialValues beyond_static_in_space(Complex z) {
  const Complex iz = Complex(0, 1) * z;
  if (std::abs(z) > 1) return {std::exp(iz) - 1.0, std::exp(iz) * (1.0 - iz) - 1.0};
  RadialValues sums{};
  Complex term = 1;
  for (int n = 1; n <= kSurfaceTerms; ++n) {
    term *= iz / (1.0 * n);
    sums = {sums.green + term, sums.slope + (1.0 - n) * term};
  }
  return sums;
}

/// G and r^2 slope - 1. The series is the ascending one of H_1.
RadialValues beyond_static_in_plane(Complex z) {
  const Complex wave = Complex(0, kPi / 2) * std::exp(Complex(0, 1) * z);
  const BesselPair hankel = scaled_hankel(z);
  if (std::abs(z) > 1) return {wave * hankel.order0, wave * z * hankel.order1 - 1.0};
  Complex constant = Complex(0.5 - std::numbers::egamma, kPi / 2) - std::log(z / 2.0);
  Complex term = z * z / 2.0;
  Complex sum = 0;
  for (int n = 1; n <= kPlaneTerms; ++n) {
    sum += term * constant;
    term *= -z * z / (4.0 * n * (n + 1));
    constant += 0.5 / n + 0.5 / (n + 1);
  }
  return {wave * hankel.order0, sum};
}

}  // namespace

Kernel difference_kernel(Kernel kernel, Complex index) {
  if (!kernel.complex())
    throw InputError("{} is for kernels with waves, and {} has none", Setting::index, kernel.name);
  Complex other = index * kernel.wavenumber;
  if (other.imag() < 0 || !(std::abs(other) > 0 && std::isfinite(std::norm(other)))) {
    throw InputError("{} times {} must be a finite wavenumber with Im >= 0, and not 0",
                     Setting::index, Setting::wavenumber);
  }
  other.imag(std::abs(other.imag()));
  kernel.name += "-difference";
  Kernel::Difference difference{.given = kernel.wavenumber, .index = index};
  if (std::abs(other) > std::abs(kernel.wavenumber)) {
    std::swap(other, kernel.wavenumber);
    kernel.scale = -kernel.scale;
  }
  difference.subtracted = other;
  if (std::ranges::count(kernel.terms, Radial::scaled_green, &Term::radial) > 0)
    difference.green_factor = std::pow(other / kernel.wavenumber, 2);
  kernel.difference = difference;
  return kernel;
}

RadialValues difference_radials(const Kernel& kernel, double r) {
  const Kernel::Difference& difference = kernel.difference.value();
  const auto beyond = kernel.dimension == 2 ? beyond_static_in_plane : beyond_static_in_space;
  const RadialValues own = beyond(kernel.wavenumber * r);
  const RadialValues other = beyond(difference.subtracted * r);
  const Complex green = own.green - difference.green_factor * other.green;
  const Complex slope = (own.slope - other.slope) / (r * r);
  if (kernel.dimension == 2) return {green, slope};
  return {(green + (1.0 - difference.green_factor)) / r, slope / r};
}

}  // namespace zq
