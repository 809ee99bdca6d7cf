#pragma once

#include "solve/linear_solver.h"

namespace zq {

/// Equations gain 2 to 20, or in a metal up to this, unless they are near a resonance.
inline constexpr double kOrdinaryGain = 50;

/// How much an equation magnifies an error in its data.
struct Conditioning {
  /// The norm of the matrix's inverse, or 0 if that was not measured.
  double gain = 0;
  /// The blocks of a field in which the modes that it magnifies most stand out.
  std::vector<Columns> mode{};
  /// The factor by which it magnifies that field, with the mean phase. Near a resonance it is the
  /// inverse of the least eigenvalue.
  Complex growth = 0;

  [[nodiscard]] bool resonant() const { return gain > kOrdinaryGain; }
};

/// By two steps of inverse iteration, from a field that holds every mode of up to this wavenumber,
/// however little the data excite it.
Conditioning conditioning_of(LinearSolver& solver, const BoundaryData& data, double wavenumber,
                             int max_iterations);

/// Repeats the second step of a like equation, whose mode must lie on this one's grids.
Conditioning conditioning_after(LinearSolver& solver, Conditioning like, int max_iterations);

}  // namespace zq
