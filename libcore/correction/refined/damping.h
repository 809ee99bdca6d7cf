#pragma once

#include "correction/refined/tile.h"

namespace zq {

/// How far a body's points move when one parameter leaves the real axis by y steps of some depth.
/// The trapezoidal rule's error follows from the integrand's size there.
struct Strip {
  /// The bounds are tried at y = 0.5, 1, ..., 10. The last gives e^(-20 pi), far below round-off.
  static constexpr int kHeights = 20;
  static constexpr double height(int n) { return 0.5 * (n + 1); }

  Strip(const Chart& chart, int axis, int depth);

  /// The imaginary part of the move, in steps. It is y on a straight line.
  std::array<double, kHeights> stretch{};
  /// The real part, as a length. It is 0 on a straight line.
  std::array<double, kHeights> bend{};
};

/// The rule's choices on a body whose steps are long beside the waves' decay length 1 / Im k.
/// Windows cannot serve such steps, so a coarse level is opaque: it only passes a ball on to the
/// next, beyond which the kernel has died away.
class Damping {
 public:
  /// Whether the body's own steps are long enough for any of this to matter.
  static bool matters(const Body& body, Complex wavenumber);
  /// The kernel underflows beyond this distance.
  static double horizon(Complex wavenumber);

  /// `digits` is the logarithm of 1 / tolerance, with what the kernels' derivatives add.
  Damping(const Chart& chart, Complex wavenumber, double digits, const Spectrum& density);

  /// The longest step that a window serves.
  [[nodiscard]] double resolved_step() const { return resolved_step_; }
  /// Whether windows serve a grid and a target, whose value shrinks with its distance while their
  /// error does not.
  [[nodiscard]] bool admits_windows(double step, double distance) const;
  /// Whether a grid integrates the whole kernel from this distance, relative to the value there.
  [[nodiscard]] bool clears(Depth depth, std::array<double, 2> step, double distance) const;
  /// Points of a grid that lie this much farther than the nearest add nothing.
  [[nodiscard]] double fade(double step) const;

 private:
  /// Beyond these, a strip is that of a parabola.
  static constexpr int kDepths = 6;

  struct Bound {
    Strip strip;
    /// At each height, the logarithm of how much the kernel may grow.
    std::array<double, Strip::kHeights> allowed{};
  };

  Complex wavenumber_;
  double digits_;
  double resolved_step_;
  std::array<std::vector<Bound>, 2> bounds_;
};

}  // namespace zq
