#pragma once

#include "zeta/lattice_limits.h"

namespace zq {

/// The integral of phi(z) times a singularity at x is the cell's volume times the sum over all
/// nodes but the origin, plus the weights times phi at their points.
struct LatticeRule {
  /// The node nearest to x, in the given basis.
  std::array<Index, limits::kLatticeRuleDimension> origin{};
  /// Steps from the origin, sorted with the first running fastest. They do not depend on the basis.
  std::vector<Exponents> points;
  std::vector<double> weights;
};

struct LatticeRuleChoice {
  /// The error is O(h^order), if phi vanishes to the order 2 `offset` at x.
  int order = 0;
  LatticeSingularity singularity{};
  int offset = 0;
  /// The point x. An empty one is 0, and takes fewer points.
  std::span<const double> shift{};
};

/// Refuses an order that takes too high a degree.
LatticeLimitsRequest limits_for_rule(int dimension, const LatticeRuleChoice& choice);

/// Refuses a rule whose weights round-off would spoil.
LatticeRule lattice_rule(const BravaisLattice& lattice, const LatticeRuleChoice& choice);

}  // namespace zq
