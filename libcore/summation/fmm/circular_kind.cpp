// The expansions in circular harmonics, as the fast sum sees them. Times are fitted to profiles of
// `bench fast-curves`.
#include <bit>

#include "geometry/fourier.h"
#include "kernels/bessel.h"
#include "summation/fmm/circular_expansions.h"
#include "support/columns.h"

namespace zq {
namespace circular {
namespace {

Index size(int degree) { return degree < 0 ? 0 : 2 * whole_blocks(degree); }

int batch(Index, bool) { return 2; }

/// From this degree on, two Fourier transforms are quicker than the products one by one.
constexpr int kLeastConvolved = 160;

double translation_time(int degree, int, bool waves) {
  constexpr double kStart = 400;
  constexpr double kStaticProduct = 0.7;
  constexpr double kWaveProduct = 1.1;
  constexpr double kConvolvedTerm = 200;
  if (waves && degree >= kLeastConvolved) return kConvolvedTerm * degree;
  return kStart + (waves ? kWaveProduct : kStaticProduct) * whole_blocks(degree) * (degree + 1);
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

/// Unscaled, and turned so that the offset lies along the x axis, a translation is a convolution of
/// the multipole's terms from -degree to degree with H_j.
class Convolution {
 public:
  Convolution(const std::vector<ExtendedComplex>& hankels, int degree) {
    // A power of 2, or three quarters of one.
    const Index least = Index{4} * degree + 1;
    auto length = static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(least)));
    if (length / 4 * 3 >= least) length = length / 4 * 3;
    spectrum_.resize(length);
    for (int j = 0; j <= 2 * degree; ++j) {
      spectrum_[wrap(-j, length)] = Complex(hankels[j]);
      spectrum_[j] = sign(j) * Complex(hankels[j]);
    }
    Fourier(length).synthesise(spectrum_);
  }

  void operator()(int, std::span<const Translation> translations) const {
    const Index length = std::ssize(spectrum_);
    Fourier fourier(length);
    Field terms;
    for (const Translation& each : translations) {
      const Field turns = turns_of(each);
      const auto moment = [&](int m, int side) {
        return Complex(each.multipole[place(m, side)], each.multipole[place(m, side) + kBlock]);
      };
      terms.assign(length, 0);
      for (int m = 0; m <= each.degree; ++m) {
        terms[m] += times(moment(m, 1), turns[m]);
        terms[m == 0 ? 0 : length - m] += sign(m) * times(moment(m, 0), std::conj(turns[m]));
      }
      fourier.synthesise(terms);
      for (Index k = 0; k < length; ++k) terms[k] = times(terms[k], spectrum_[k]);
      fourier.analyse(terms);
      const auto add = [&](int l, int side, Complex value) {
        each.local[place(l, side)] += value.real();
        each.local[place(l, side) + kBlock] += value.imag();
      };
      for (int l = 0; l <= each.degree; ++l) {
        add(l, 0, sign(l) * times(terms[l], std::conj(turns[l])));
        add(l, 1, times(terms[l == 0 ? 0 : length - l], turns[l]));
      }
    }
  }

 private:
  static double sign(int n) { return n % 2 == 0 ? 1 : -1; }

  /// e^(i m theta), each from two earlier ones, so that round-off grows only like m.
  static Field turns_of(const Translation& translation) {
    const Complex offset(translation.offset[0], translation.offset[1]);
    Field turns(translation.degree + 1, offset / std::abs(offset));
    turns[0] = 1;
    for (int m = 2; m <= translation.degree; ++m) turns[m] = times(turns[m / 2], turns[m - m / 2]);
    return turns;
  }

  Field spectrum_;
};

Translator translator(Complex k, double edge, int distance_squared, int degree) {
  std::vector<ExtendedComplex> values =
      scaled_hankels(k, std::sqrt(distance_squared), 2 * whole_blocks(degree));
  if (k == 0.0) values[0] -= std::log(edge);
  // A transform spreads the round-off of its largest term over all, so the terms must be of one
  // size.
  constexpr double kMostGrowth = 30;
  if (degree >= kLeastConvolved && Scale(k).s == 1 &&
      std::abs(values[Index{2} * degree]) < kMostGrowth * std::abs(values[0]))
    return Convolution(values, degree);
  Transfer transfer;
  for (const ExtendedComplex value : values) {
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
