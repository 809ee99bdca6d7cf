#pragma once

#include <vector>

namespace zq {

/// A window W(t) that falls from 1 at t = 0 to 0 at t >= 1:
///   1 - W(t) = c times the integral from 0 to t of s^(power - 1) I_0(bandwidth sqrt(1 - s^2)).
/// With t = r / R, (1 - W) / r^power is smooth in space, and holds frequencies above bandwidth / R
/// only at a level of about e^-bandwidth.
struct Window {
  Window(double power, double bandwidth);

  double power;
  /// (1 - W) / t^power in rising powers of 1 - t^2, in which it does not cancel. The number of
  /// terms is even.
  std::vector<double> series;
};

}  // namespace zq
