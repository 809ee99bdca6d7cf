#pragma once

#include "summation/fmm/expansion_kind.h"

// The vector routines of the fast sum on curves. With the box's edge as the unit, expansions are in
//
//   U_n(x) = J_n(k r) e^(i n phi) / s^n,   n >= 0,
//
// and in its mirror image, with e^(-i n phi). These are an expansion's two sides. The scale s falls
// with k, so that U_n tends to a power of x + i y, and one code serves Laplace and Helmholtz.
// Planes always come in pairs, as the parts of a complex number.
namespace zq::circular {

struct Scale {
  /// Keeps U_n and the translations' H_n s^n within 1e-200 and 1e200 at low frequency.
  static constexpr double kLeastRate = 32;

  explicit Scale(Complex k)
      : s(std::min(1.0, std::abs(k) / kLeastRate)), rate(s == 0 ? kLeastRate : k / s) {}

  double s;
  /// k / s.
  Complex rate;
};

/// Coefficients are stored in blocks of so many degrees: side 0's real and imaginary parts, and
/// then side 1's. Translations fill whole blocks.
inline constexpr int kBlock = 8;

constexpr int whole_blocks(int degree) { return (degree / kBlock + 1) * kBlock; }

/// Of a coefficient's real part. Its imaginary part is kBlock further.
constexpr Index place(int n, int side) {
  return (Index{n} / kBlock * 4 + Index{2} * side) * kBlock + n % kBlock;
}

void form(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources, Range range,
          double* expansion);

void evaluate(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
              Range range, const PlaneView& fields);

/// What the translations over one distance D share.
struct Transfer {
  /// The parts of (i pi / 2) H_j(k D) s^|j|, for j from -B to 2 B - 1, where B is
  /// whole_blocks(degree).
  std::vector<double> real;
  std::vector<double> imaginary;
  /// s^(2n), for n below B.
  std::vector<double> damping;
};

void translate(const Transfer& transfer, std::span<const Translation> translations);

}  // namespace zq::circular
