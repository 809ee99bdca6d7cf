#pragma once

// Quadrature along one axis of a patch, for integrands that are singular on it or near it.
#include <functional>
#include <span>

#include <optional>
#include "geometry/patches/axis.h"
#include "rules/gauss.h"

namespace zq {

/// What an integral along an axis must reach.
struct PanelNeeds {
  /// The logarithm of 1 over its relative error.
  double decays = 0;
  /// The share of the nodes' band in which densities are to keep that error.
  double band = 1;
  /// The radians by which the kernel's waves and the face's bends turn over the whole axis.
  double phase = 0;
  /// With a pole inside this ellipse of Bernstein's, two panels take fewer nodes than one.
  double least_ellipse = 1.5;
};

/// The degree up to which polynomials follow a wave to so many decays. It turns by `phase` from the
/// middle of an interval to its end, and its pole lies on Bernstein's ellipse of size `ellipse`.
double wave_degree(double decays, double phase,
                   double ellipse = std::numeric_limits<double>::infinity());

/// Gauss panels within one cell, which shrink geometrically toward the integrand's poles. Their
/// places are shifts from a base. It refers to its arguments.
class PanelRule {
 public:
  /// Gives the poles that lie near a shift, as shifts too.
  using Poles = std::function<std::span<const Complex>(double shift)>;

  PanelRule(const Axis& axis, Index cell, double base, PanelNeeds needs, const Poles& poles)
      : axis_(axis), degree_(axis.cell(cell).degree), base_(base), needs_(needs), poles_(poles) {}

  void cover(double from, double to, std::vector<UnitNode>& nodes, int depth = 0) const;

 private:
  [[nodiscard]] std::optional<Complex> nearest_pole(double from, double to) const;
  [[nodiscard]] double order_for(double from, double to, double ellipse) const;

  const Axis& axis_;
  Index degree_;
  double base_;
  PanelNeeds needs_;
  const Poles& poles_;
};

/// A rule from -1/2 to 1/2 for a(t) + b(t) log |t| + c(t) / t^2 with smooth a, b and c, as a finite
/// part. Every kernel has that form about a target on its own curve. So has its integral across a
/// surface.
const std::vector<UnitNode>& singular_rule(double decays);

}  // namespace zq
