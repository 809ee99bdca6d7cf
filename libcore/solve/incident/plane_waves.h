#pragma once

#include "solve/fresnel.h"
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
  /// In a medium of this index and contrast.
  [[nodiscard]] PlaneRay ray(Index column, Complex index = 1, Complex contrast = 1) const;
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

/// The rays that make up a column of a field at a point.
using RaysAt = std::function<std::span<const PlaneRay>(const Vec3& point, Index column)>;
/// As Incident::at() gives it.
Columns sum_of_rays(const RaysAt& rays, Complex wavenumber, Index components, const Cloud& targets,
                    Range columns, bool magnetic);

}  // namespace zq
