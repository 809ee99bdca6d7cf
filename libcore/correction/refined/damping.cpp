#include "correction/refined/damping.h"

#include <algorithm>

#include "correction/fixed/grid_checks.h"

namespace zq {
namespace {

/// Windows reach about five steps, over which a value falls by less than e^(5 kFaintDecay) = 3.5.
/// The model's margins cover that.
constexpr double kFaintDecay = 0.25;

/// Windows serve a target whose value is at least e^-2 of that on the boundary, for the same
/// reason.
constexpr double kMostLoss = 2;

/// e^-708 is the least normal double.
constexpr double kUnderflow = 708;

/// The steps in a window's radius once its bandwidth reaches round-off: about 40 in a room of 4.
constexpr double kWidestWindow = 10;

/// An open patch has no spectrum. It is taken to vary like a wave of this many radians a step.
constexpr double kPatchFrequency = 0.3;

/// Bounds on Im k times the longest step that windows serve, whatever the tolerance. The first
/// is what kLongestPhase gives at the least damping that counts as strong. Past the second, cos(k
/// r) widens the windows by more than the longer step saves.
constexpr double kLeastDecay = 0.5;
constexpr double kMostDecay = 1;

}  // namespace

Strip::Strip(const Chart& chart, int axis, int depth) {
  const double fraction = fraction_at(depth);
  const Spectrum& shape = chart.spectrum();
  const double step = shape.sum(axis, [&](double k) { return k * fraction; });
  for (int n = 0; n < kHeights; ++n) {
    const double y = height(n);
    if (step > 0) {
      stretch[n] = shape.sum(axis, [&](double k) { return std::sinh(k * fraction * y); }) / step;
      bend[n] = shape.sum(axis, [&](double k) { return std::cosh(k * fraction * y) - 1; });
    } else {
      stretch[n] = y * (1 + kPatchFrequency * fraction);
      bend[n] = kPatchFrequency * chart.body().longest_step(axis) * std::pow(fraction * y, 2) / 2;
    }
  }
}

bool Damping::matters(const Body& body, Complex wavenumber) {
  return !body.patches() && strongly_damped(wavenumber) &&
         wavenumber.imag() * body.longest_step() > kFaintDecay;
}

double Damping::horizon(Complex wavenumber) { return kUnderflow / wavenumber.imag(); }

Damping::Damping(const Chart& chart, Complex wavenumber, double digits, const Spectrum& density)
    : wavenumber_(wavenumber), digits_(digits) {
  // At a window's edge, cos(k r) magnifies the window's own round-off.
  const double spare = -std::log(std::numeric_limits<double>::epsilon()) - digits;
  resolved_step_ =
      std::min(std::clamp(spare / kWidestWindow, kLeastDecay, kMostDecay) / wavenumber.imag(),
               kLongestPhase / std::abs(wavenumber));
  for (int axis = 0; axis < chart.body().grid().axes(); ++axis) {
    for (int depth = 0; depth < kDepths; ++depth) {
      Bound& bound = bounds_[axis].emplace_back(Bound{{chart, axis, depth}});
      for (int n = 0; n < Strip::kHeights; ++n) {
        const double y = Strip::height(n);
        const double size =
            density.sum(axis, [&](double k) { return std::exp(k * fraction_at(depth) * y); });
        bound.allowed[n] = 2 * kPi * y - digits - std::log(std::max(size, 1.0));
      }
    }
  }
}

bool Damping::admits_windows(double step, double distance) const {
  return step <= resolved_step_ && wavenumber_.imag() * distance <= kMostLoss;
}

// At a height in the strip, a point has moved by s along an imaginary tangent, and by at most a
// toward the target. Its distance d becomes sqrt((d - a)^2 - s^2), which must stay real. The wave
// grows by at most |k| (s + a) in its exponent, and also by at most |k|^2 / Im k times the loss of
// distance, since oblique points are damped.
bool Damping::clears(Depth depth, std::array<double, 2> step, double distance) const {
  if (distance > horizon(wavenumber_)) return true;
  const double size = std::abs(wavenumber_);
  for (int axis = 0; axis < 2 && !bounds_[axis].empty(); ++axis) {
    const int known = std::min(depth[axis], kDepths - 1);
    const Bound& bound = bounds_[axis][known];
    bool found = false;
    for (int n = 0; n < Strip::kHeights && !found; ++n) {
      const double s = bound.strip.stretch[n] * step[axis];
      const double a = std::ldexp(bound.strip.bend[n], 2 * (known - depth[axis]));
      if (!(s + a < distance)) break;
      const double loss = distance - std::sqrt((distance - a - s) * (distance - a + s));
      found = size * std::min(s + a, loss * size / wavenumber_.imag()) <= bound.allowed[n];
    }
    if (!found) return false;
  }
  return true;
}

// The tail beyond r is at most (1 + r Im k) e^(-r Im k) of the whole, which the logarithm of the
// digits covers. A single point of a coarse grid weighs (step Im k)^2 times the whole.
double Damping::fade(double step) const {
  const double decay = wavenumber_.imag();
  return (digits_ + std::log(digits_) + 2 * std::log(std::max(decay * step, 1.0))) / decay;
}

}  // namespace zq
