#pragma once

#include "solve/incident/regular_waves.h"

// share/doc/method/t-matrices.md has the formulas.
namespace zq {

/// How some bodies scatter each regular wave. It is kept as the harmonics of the far fields, which
/// differ from the T-matrix's entries only by one factor and powers of i.
class TMatrix {
 public:
  /// With a row for each of the waves' modes, and their columns.
  TMatrix(std::shared_ptr<const RegularWaves> waves, double wavenumber, Columns harmonics)
      : waves_(std::move(waves)), wavenumber_(wavenumber), harmonics_(std::move(harmonics)) {}

  [[nodiscard]] const RegularWaves& waves() const { return *waves_; }
  [[nodiscard]] const Columns& harmonics() const { return harmonics_; }
  /// One harmonic of a mode's far field. Reciprocity gives those of the modes that were not solved
  /// for, unless both are such.
  [[nodiscard]] Complex at(Index scattered, Index incident) const;

  /// The norm of all rows beyond a degree, over the largest entry.
  [[nodiscard]] double share_beyond(Index degree) const;
  /// The least degree that leaves out no more than such a share.
  [[nodiscard]] Index degree_for(double share) const;
  /// What a plane wave's far field would lack on average, if the modes up to this degree were
  /// solved for. It is no lower than the present one.
  [[nodiscard]] double unsolved_beyond(Index degree) const;

  /// The entries themselves, up to a degree. For light, electric and magnetic modes take the places
  /// of the two helicities.
  [[nodiscard]] Columns entries(Index degree) const;

 private:
  /// The squared norm of one degree's rows, in some columns.
  [[nodiscard]] double square_of(Index degree, Range columns) const;

  std::shared_ptr<const RegularWaves> waves_;
  double wavenumber_;
  Columns harmonics_;
};

}  // namespace zq
