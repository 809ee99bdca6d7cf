#include "geometry/corners/grading.h"

#include <cmath>

#include "support/error.h"

namespace zq {
namespace {

/// The width is the root of the nodes over this, so that the errors of interpolation and of ending
/// short of the corner fall together. share/doc/guides/corners.md has the errors that it gives.
constexpr double kRootOverWidth = 2.3;
/// The two tails take at most this share of the nodes.
constexpr double kShareOfTails = 0.75;
/// A Gaussian's tail at this depth is below the rounding of any coordinate.
constexpr double kMostDepth = 9;

double gaussian_integral(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// The integral of that.
double ramp(double z) {
  return z * gaussian_integral(z) + std::exp(-z * z / 2) / std::sqrt(2 * kPi);
}

/// f(z) - f(z - box) for one of those two, and z up to the box's middle. The second is the far
/// end's tail, and is left out where it is below e^-40 of the first.
double across_box(double (*f)(double), double z, double box) {
  constexpr double kUnseenDecays = 40;
  const double near = std::min(z, 0.0);
  return (z - box) * (z - box) - near * near > 2 * kUnseenDecays ? f(z) : f(z) - f(z - box);
}

}  // namespace

Grading Grading::of(Index nodes, double least) {
  // Bisection to a thousandth of a width, which changes the first step by under a hundredth.
  constexpr int kHalvings = 13;
  Grading grading{nodes, std::sqrt(static_cast<double>(nodes)) / kRootOverWidth};
  const double most = std::min(kShareOfTails * grading.last() / (2 * grading.width), kMostDepth);
  double reached = 0;
  for (int k = 1; k <= kHalvings; ++k) {
    grading.depth = reached + std::ldexp(most, -k);
    if (grading.fraction(0).done >= least) reached = grading.depth;
  }
  grading.depth = reached;
  return grading;
}

Fraction Grading::fraction(double place) const {
  const double z = std::min(place, last() - place) / width - depth;
  const double near = across_box(ramp, z, box()) / box();
  return 2 * place <= last() ? Fraction{near, 1 - near} : Fraction{1 - near, near};
}

double Grading::rate(double place) const {
  const double z = std::min(place, last() - place) / width - depth;
  return across_box(gaussian_integral, z, box()) / (box() * width);
}

// The fraction's logarithm is concave, so Newton's method on it rises from 0 to the place.
double Grading::place_of(Fraction at) const {
  const double near = std::min(at.done, at.left);
  double place = 0;
  while (true) {
    const double own = fraction(place).done;
    const double next = place + std::log(near / own) * own / rate(place);
    if (!(next > place)) break;
    place = next;
  }
  return at.done <= at.left ? place : last() - place;
}

void Grading::check() const {
  if (!(nodes >= kLeastNodes && width >= 1 && depth >= 0 && depth <= kMostDepth && box() >= 1)) {
    throw InputError(
        "a side needs at least {} nodes, a width of at least 1, a depth from 0 to {}, and more "
        "nodes than width (2 depth + 1)",
        kLeastNodes, kMostDepth);
  }
}

}  // namespace zq
