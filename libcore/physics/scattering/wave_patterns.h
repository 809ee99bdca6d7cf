#pragma once

#include "physics/scattering/optics.h"
#include "solve/incident/plane_waves.h"
#include "solve/incident/wave_basis.h"
#include "solve/request.h"

namespace zq {

/// Makes the Mueller matrices of one wavenumber's far fields, with a column for each wave. It
/// refers to the angles, which are in radians.
class WavePatterns {
 public:
  /// Each wave travels along the last row of its frame, and its angles open toward the first.
  WavePatterns(const Problem& problem, int dimension, const std::vector<Rotation>& frames,
               const std::vector<double>& angles);

  /// Each with every helicity.
  [[nodiscard]] PlaneWaves waves() const;
  /// It refers to this.
  [[nodiscard]] Request request() const;

 private:
  /// For each angle, with each helicity.
  [[nodiscard]] Evaluation amplitudes_of(const FarField& field, Index first) const;
  [[nodiscard]] Columns matrices_of(const Columns& amplitudes, Budgets& budgets) const;

  Optics optics_;
  bool light_;
  Index helicities_;
  std::vector<WaveBasis> bases_;
  const std::vector<double>& angles_;
};

}  // namespace zq
