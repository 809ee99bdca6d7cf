#pragma once

#include "solve/incident/incident.h"

namespace zq {

/// The waves e^(i k direction . x), one in each column.
struct PlaneWaves final : Incident {
  PlaneWaves() = default;
  explicit PlaneWaves(Vectors unit_directions) : directions(std::move(unit_directions)) {}

  Vectors directions;
  /// Each at the origin: for Maxwell its E. Empty for scalar waves that are 1 there.
  std::vector<Components> amplitudes;

  /// Takes one polarization for all waves, or one for each. Refuses any that is not transverse.
  void polarize(std::vector<Components> given);
  [[nodiscard]] PlaneWaves select(const std::vector<Index>& columns) const;

  [[nodiscard]] Index columns() const override { return directions.size(); }
  void check(const Boundary&, const Regions&, const Problem& problem) const override;
  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, Range columns,
                           bool magnetic) const override;
  /// The same waves, with the phases that they have at the ball's centre.
  [[nodiscard]] SharedIncident likeness(const Ball& ball, Complex own_wavenumber,
                                        Complex other_wavenumber) const override;
  /// A wave that rises comes through the substrate, where it has its direction and its amplitude.
  [[nodiscard]] SharedIncident over_substrate(const Problem& problem, int dimension) const override;
};

}  // namespace zq
