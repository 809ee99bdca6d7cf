// The expansions in circular harmonics, as the fast sum sees them. Times are fitted to profiles of
// `bench fast-curves`.
#include "kernels/bessel.h"
#include "summation/fmm/circular_expansions.h"

namespace zq {
namespace circular {
namespace {

Index size(int degree) { return degree < 0 ? 0 : 2 * whole_blocks(degree); }

int batch(Index, bool) { return 2; }

double translation_time(int degree, int, bool) {
  constexpr double kStart = 400;
  constexpr double kProduct = 0.55;
  return kStart + kProduct * whole_blocks(degree) * (degree + 1);
}

double point_time(int degree, int, bool waves, bool vectors) {
  // For each degree: the basis, and the products with it.
  constexpr double kStaticBasis = 0.7;
  constexpr double kWaveBasis = 2.5;
  constexpr double kProducts = 0.3;
  constexpr int kDegreesToStart = 8;
  return ((waves ? kWaveBasis : kStaticBasis) + (vectors ? 2 : 1) * kProducts) *
         (degree + kDegreesToStart);
}

/// From J_0 and the ratios U_n / U_(n-1), whose recurrence is stable downward.
std::vector<Extended> regular_squares(Complex k, double radius, int degree) {
  constexpr int kRunUp = 10;
  const Scale scale(k);
  const Complex inverse = 2.0 / (scale.rate * radius);
  std::vector<Extended> squares(
      degree + 1, k == 0.0 ? 1 : std::norm(ExtendedComplex(bessel_j(k * radius).order0)));
  Complex ratio = 0;
  for (int n = degree + kRunUp; n > 0; --n) {
    ratio = 1.0 / (static_cast<double>(n) * inverse - scale.s * scale.s * ratio);
    if (n <= degree) squares[n] = std::norm(ratio);
  }
  for (int n = 1; n <= degree; ++n) squares[n] *= squares[n - 1];
  return squares;
}

/// (i pi / 2) H_j(k r) s^j for j < count. For k = 0 the first is -log r.
std::vector<ExtendedComplex> scaled_hankels(Complex k, double r, int count) {
  const Scale scale(k);
  const ExtendedComplex inverse = Extended(2) / (ExtendedComplex(scale.rate) * Extended(r));
  std::vector<ExtendedComplex> values{-std::log(r), inverse / Extended(2)};
  if (k != 0.0) {
    const BesselPair hankel = scaled_hankel(k * r);
    const ExtendedComplex wave = ExtendedComplex(0, kExtendedPi / 2) *
                                 std::exp(ExtendedComplex(-k.imag(), k.real()) * Extended(r));
    values = {wave * ExtendedComplex(hankel.order0),
              wave * ExtendedComplex(hankel.order1 * scale.s)};
  }
  const Extended damping = Extended(scale.s) * scale.s;
  for (int j = 1; j + 1 < count; ++j)
    values.push_back(Extended(j) * inverse * values[j] - damping * values[j - 1]);
  return values;
}

// The Green's function has about the size 1 / sqrt(1 + |k| r). Both sides add to a term.
std::vector<Extended> singular_squares(Complex k, double reach, int degree) {
  std::vector<Extended> squares;
  for (const ExtendedComplex value : scaled_hankels(k, reach, degree + 1))
    squares.push_back(4 * std::norm(value) * (1 + std::abs(k) * reach));
  return squares;
}

Translator translator(Complex k, double edge, int distance_squared, int degree) {
  std::vector<ExtendedComplex> values =
      scaled_hankels(k, std::sqrt(distance_squared), 2 * whole_blocks(degree));
  if (k == 0.0) values[0] -= std::log(edge);
  Transfer transfer;
  for (int j = -whole_blocks(degree); j < std::ssize(values); ++j) {
    const ExtendedComplex value = j < 0 && j % 2 != 0 ? -values[-j] : values[std::abs(j)];
    transfer.real.push_back(static_cast<double>(value.real()));
    transfer.imaginary.push_back(static_cast<double>(value.imag()));
  }
  // A term damped below this is lost in round-off, and might be slow to multiply.
  constexpr double kNegligible = 1e-60;
  for (int n = 0; n < whole_blocks(degree); ++n) {
    const double damping = std::pow(Scale(k).s, 2 * n);
    transfer.damping.push_back(damping < kNegligible ? 0 : damping);
  }
  return [transfer = std::move(transfer)](int, std::span<const Translation> translations) {
    translate(transfer, translations);
  };
}

}  // namespace
}  // namespace circular

// Up to this degree, powers and Bessel functions of complex arguments stay within doubles.
constinit const ExpansionKind kCircularExpansions{.highest_degree = 600,
                                                  .farthest_split = 1 << 24,
                                                  .pairs_of_a_box = 5,
                                                  .split_translations = 4,
                                                  .split_waves = 0.3,
                                                  .size = circular::size,
                                                  .batch = circular::batch,
                                                  .translation_time = circular::translation_time,
                                                  .point_time = circular::point_time,
                                                  .regular_squares = circular::regular_squares,
                                                  .singular_squares = circular::singular_squares,
                                                  .form = circular::form,
                                                  .evaluate = circular::evaluate,
                                                  .translator = circular::translator};

}  // namespace zq
