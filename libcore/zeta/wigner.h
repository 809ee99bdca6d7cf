#pragma once

#include <span>
#include <vector>

#include "zeta/lattice.h"

namespace zq {

/// Names the Wigner limits W^s[u^(degree - l) v^l], l = 0, ..., degree.
struct WignerKey {
  double s = 0;
  int degree = 0;
  /// s - degree = 2 is the pole; odd degrees vanish.
  [[nodiscard]] bool at_pole() const { return degree % 2 == 0 && s - degree == 2; }
  bool operator==(const WignerKey&) const = default;
};

struct WignerLimits {
  WignerKey key;
  std::vector<Extended> limits;
};

/// The limits for each key. Keys with equal degree - s share their lattice sums.
std::vector<WignerLimits> wigner_limits(const Lattice& lattice, const std::vector<WignerKey>& keys);

/// Refuses a result that is too small for double precision.
[[noreturn]] void refuse_underflow();

/// Rounds a list to double. Refuses one whose largest entry overflows or underflows.
std::vector<double> to_double(std::span<const Extended> values);
std::vector<Complex> to_double(std::span<const ExtendedComplex> values);

}  // namespace zq
