#pragma once

#include <optional>

#include "zeta/bravais.h"

namespace zq {

/// A sum, and that of its terms' sizes.
template <class Real>
struct CloudSum {
  std::complex<Real> value{};
  Real terms = 0;
};

/// The exponents that quick_cloud_sum() takes.
inline constexpr double kLeastQuickExponent = -8;
inline constexpr double kMostQuickExponent = 12;

/// The sum of g(a, x) of zeta/gamma.h times the phase, over a cloud's points with x > 0, in vectors
/// of doubles. It is good to a few roundings of the terms. Empty if the points are too many.
std::optional<CloudSum<double>> quick_cloud_sum(const LatticeCloud<double>& cloud, double a);

}  // namespace zq
