#pragma once

#include "zeta/bravais.h"

// Wigner limits on any lattice of up to three dimensions; share/doc/method/lattices.md derives
// them.
namespace zq {

/// Of a monomial, or a step on a lattice; those beyond the dimension are 0.
using Exponents = std::array<int, limits::kLatticeRuleDimension>;

/// Those of one degree, with the first falling from the degree to 0, and then the second.
std::vector<Exponents> monomials_of(int dimension, int degree);

/// 1 / r^power, or with the power 0 also -log r.
struct LatticeSingularity {
  double power = 0;
  bool log = false;
};

struct LatticeLimitsRequest {
  LatticeSingularity singularity;
  /// The singular point x; empty for 0.
  std::span<const double> shift{};
  /// The lowest degree and the highest.
  std::array<int, 2> degrees{};
  /// Whether the point nearest to x is left out, even if it is not x itself.
  bool without_nearest = false;
};

/// The continued sums over the lattice's points z of a monomial times the singularity at |z - x|.
/// The monomials are in the coordinates of z - x in the given basis.
struct LatticeLimits {
  struct Limit {
    Exponents exponents{};
    Extended value = 0;
    /// Absolute, from the sizes of the terms.
    Extended error = 0;
  };
  /// By degree, and then as monomials_of().
  std::vector<Limit> limits;
  /// In the given basis: the point nearest to x, and x less that point.
  std::array<Index, limits::kLatticeRuleDimension> nearest{};
  std::array<Extended, limits::kLatticeRuleDimension> offset{};
};

/// Refuses a pole, and a dimension or a degree above the limits.
LatticeLimits lattice_limits(const BravaisLattice& lattice, const LatticeLimitsRequest& request);

}  // namespace zq
