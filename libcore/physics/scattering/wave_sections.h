#pragma once

#include "physics/scattering/optics.h"
#include "solve/incident/plane_waves.h"
#include "solve/request.h"

namespace zq {

/// Makes the Sections of one wavenumber's far fields, with a column for each wave of unit
/// intensity. It refers to the waves.
class WaveSections {
 public:
  WaveSections(const Boundary& boundary, const Problem& problem, const PlaneWaves& waves,
               double tolerance);

  /// It refers to this.
  [[nodiscard]] Request request();

 private:
  /// Their integrals, with the far field's budgets.
  std::vector<Optics::Pattern> patterns_of(const FarField& field, Index first_wave,
                                           Budgets& budgets);
  [[nodiscard]] FarField::Pattern all_around(const FarField& field, Index degree) const;
  /// Takes a pattern's powers over the intensity of a wave that comes through a substrate.
  void allow_for_substrate(const Fresnel& substrate, Index wave, Optics::Pattern& pattern) const;
  Evaluation sections_of(const FarField& field, Index first_wave);
  [[nodiscard]] Index degree() const;
  [[nodiscard]] Index components() const { return waves_.amplitudes.empty() ? 1 : 3; }

  Optics optics_;
  int dimension_;
  std::optional<Fresnel> substrate_;
  /// Above one, the bodies whose densities tell the absorption.
  BodyList absorbing_;
  double wavenumber_;
  /// The bodies lie within so many radians of a centre.
  double x_ = 0;
  double tolerance_;
  const PlaneWaves& waves_;
  /// The far field's mean size over its terms, in the wave where that is least so far. It is low
  /// for a small body, and for a resonance that traps its waves.
  double brightness_ = 0;
};

}  // namespace zq
