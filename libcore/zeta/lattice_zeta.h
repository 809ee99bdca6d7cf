#pragma once

#include "zeta/bravais.h"

// Epstein's sum on any lattice, by Ewald's split; share/doc/method/lattices.md has the formulas.
namespace zq {

struct LatticeZetaRequest {
  Complex s;
  /// Vectors of space; empty for 0.
  std::span<const double> shift{};
  std::span<const double> phase{};
  /// Times e^(2 pi i shift . phase), and without its singularity at the phase 0.
  bool regularized = false;
};

struct LatticeZeta {
  Complex value;
  /// Absolute. It comes from the sizes of the terms, so it shows where those cancel.
  double error = 0;
};

/// The continued sum of e^(-2 pi i phase . z) / |z - shift|^s over the lattice's points z other
/// than the shift. Refuses the pole, and an s outside the limits.
LatticeZeta lattice_zeta(const BravaisLattice& lattice, const LatticeZetaRequest& request);

/// The relative error below which a result has all its promised digits.
inline constexpr double kLatticeAccuracy = 1e-13;

}  // namespace zq
