#pragma once

#include <vector>

#include "support/types.h"

namespace zq {

/// basis[j][a] is the coefficient of x^a in the Lagrange polynomial that is 1 at nodes[j] and 0 at
/// the other nodes. Weights with given moments, and difference formulas, are sums over it.
std::vector<std::vector<Extended>> lagrange_basis(const std::vector<Extended>& nodes);

/// Differences for the Taylor coefficients at each of `count` equally spaced points, in index
/// coordinates. Each takes `width` neighbours, centred except near the ends.
class OpenDifferences {
 public:
  OpenDifferences(Index count, Index width);

  [[nodiscard]] Index width() const { return width_; }
  /// The first point that the differences at point i use.
  [[nodiscard]] Index start(Index i) const;
  /// The weight of point j in the coefficient of degree a at point i; 0 out of reach.
  [[nodiscard]] double weight(Index i, Index j, int a) const;

 private:
  Index count_;
  Index width_;
  std::vector<double> weights_;
};

/// The a-th central difference times the a-th Stirling polynomial, summed over a, interpolates a
/// function on the integers. Odd differences are averaged.
struct StirlingTerm {
  /// The polynomial's coefficients, from degree 0 to a.
  std::vector<Extended> polynomial;
  /// The difference's weights on -reach, ..., reach.
  std::vector<double> difference;
  int reach = 0;
};
StirlingTerm stirling_term(int a);

}  // namespace zq
