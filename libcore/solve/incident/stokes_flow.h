#pragma once

#include "accuracy/direction_rule.h"
#include "solve/incident/incident.h"
#include "support/formula.h"

namespace zq {

/// Velocities from a user's formula in field_variables(), with as many components to a column as
/// the boundary has dimensions. Their pressure is 0 at the middle of the boundary.
class StokesFlow final : public Incident {
 public:
  /// Refuses a formula whose components do not fill the columns.
  StokesFlow(std::shared_ptr<const Formula> formula, const Boundary& boundary);

  [[nodiscard]] bool complex() const { return formula_->complex(); }
  /// The same, with this column as its first.
  [[nodiscard]] SharedIncident from_column(Index first) const;

  [[nodiscard]] Index columns() const override { return formula_->components() / dimension_; }
  /// Refuses a divergence, or a velocity that no pressure balances, at a sample of the nodes. It
  /// warns of a small defect.
  void check(const Boundary& boundary, const Regions&, const Problem&) const override;
  /// A single field serves for any columns.
  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, Range columns,
                           bool) const override;

 private:
  /// For each point and column: the derivatives of each component along each axis.
  using Gradient = std::array<Components, 3>;
  [[nodiscard]] std::vector<Gradient> gradients_at(const Vectors& points) const;
  /// The points of a small sphere about each, and their directions.
  [[nodiscard]] Cloud around(const Vectors& points) const;
  /// By column, over the viscosity, from a rule on so many pieces of the way there. The second is
  /// the size of its terms.
  [[nodiscard]] std::pair<Field, double> pressure_at(const Vec3& point, Index pieces) const;
  [[nodiscard]] Field pressure_at(const Vec3& point) const;

  std::shared_ptr<const Formula> formula_;
  int dimension_;
  Vec3 middle_;
  /// Of those spheres.
  double radius_;
  DirectionRule sphere_;
  Index first_ = 0;
};

}  // namespace zq
