#pragma once

#include "accuracy/evaluate.h"
#include "geometry/shapes/toroidal.h"

namespace zq {

/// A toroidal surface with a magnetic field on it.
struct Equilibrium {
  ToroidalSeries boundary;
  /// The field's contravariant components along phi and along theta, in the places of R and Z.
  ToroidalSeries field;
  /// Whether it has stellarator symmetry.
  bool symmetric = true;
};

/// Splits a magnetic field on a closed surface into that of the currents inside and that of those
/// outside.
class VirtualCasing {
 public:
  enum class Part { external, plasma };
  /// A gradient has nine numbers at each place: the derivatives of B_x, then of B_y, and then of
  /// B_z.
  enum class Quantity { field, gradient };

  /// On a grid of one period, or of half a one, whose nodes then lie half a step on.
  VirtualCasing(const Equilibrium& equilibrium, Size size, bool half_period, Quantity quantity,
                double tolerance);
  /// For a field at a boundary's nodes.
  VirtualCasing(const Boundary& boundary, const Field& field, Quantity quantity, double tolerance);

  /// The grid that resolves the field's currents, and the total field on it.
  [[nodiscard]] const Boundary& boundary() const { return atlas_->boundary; }
  [[nodiscard]] const Field& total() const { return total_; }
  /// The nodes of that grid that were asked for.
  [[nodiscard]] const std::vector<Index>& nodes() const { return nodes_; }

  /// The share of the largest total field that no conserved surface current explains. Neither part
  /// is a vacuum field to more digits than this leaves.
  struct Defect {
    double on_surface = 0;
    /// In the long waves alone, which reach distant points.
    double distant = 0;
  };
  [[nodiscard]] Defect current_defect() const;

  /// Errors are relative to the largest total field, or to its largest derivative along the
  /// surface. The nodes must rise.
  [[nodiscard]] Evaluation at_nodes(Part part, const std::vector<Index>& nodes,
                                    const Goal& goal) const;
  /// The external part inside the surface, or the plasma's outside it; either also on it.
  [[nodiscard]] Evaluation at_targets(Part part, const Vectors& targets, const Goal& goal) const;

 private:
  using Sampler = std::function<std::pair<Body, Field>(Size)>;

  void choose_grid(const Sampler& sample, Size size, std::array<Index, 2> least, Index columns,
                   double tolerance);
  [[nodiscard]] Evaluation casing(const Places& places, Goal goal) const;
  [[nodiscard]] Evaluation casing_gradient(const Places& places, Goal goal) const;

  Quantity quantity_;
  std::shared_ptr<const Atlas> atlas_;
  Field total_;
  /// Of a gradient: its sources, as gradient_sources() gives them.
  Columns sources_;
  std::vector<Index> nodes_;
  /// The given field's own error, in its parts for the data and the shape.
  Budget inherent_;
};

}  // namespace zq
