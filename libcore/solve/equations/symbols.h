#pragma once

#include "solve/regions.h"
#include "solve/system.h"

namespace zq {

/// What a formulation is written for. It refers to the regions and the problem.
struct Situation {
  Boundary boundary;
  const Regions& regions;
  const Problem& problem;
  /// The bodies on the grids that they came with. An equation takes its lengths from these, so that
  /// its unknown is the same function on any working grid.
  Boundary given = boundary;
  bool has_net_strength = false;
  /// As BoundaryData has it.
  bool free_jumps = false;
  /// Whether digits are wanted of the unknown itself.
  bool exact_unknown = false;

  [[nodiscard]] bool exterior() const { return problem.side == Side::exterior; }
  [[nodiscard]] bool holes() const { return !exterior() && contains(regions.sides, 1); }
};

/// The letters of the equations; share/doc/method/solving.md lists those. Toward the
/// solution's side, the value of D tends to value(D) + J, and the flux of S to flux(S) - J.
struct Symbols : Situation {
  explicit Symbols(const Situation& situation);

  /// Multiplies by a function of the given body, and of the solution's side of it.
  [[nodiscard]] Operator on_bodies(
      const std::function<Complex(const Body&, int side)>& factor) const;
  /// Multiplies by the edge_tapers().
  [[nodiscard]] Operator taper() const;

  /// The system matrix(t) = right_side(f, q, m), whose solution is u plus a constant.
  [[nodiscard]] System system(const Operator& matrix, const Operator& right_side, Layers u,
                              Operator constant = {}) const;

  /// The PDE's single layer, in the medium of the problem's own side.
  Kernel single;
  NodeSpace nodes;
  Space space;
  /// The unknown, and on penetrable bodies a second one.
  Operator t;
  Operator p;
  /// For Maxwell, two more there, which are scalars.
  std::array<Operator, 2> gauges;
  /// The data, and on penetrable bodies the jump of the flux.
  Operator f;
  Operator g;
  /// The net strength, spread evenly over the boundary.
  Operator q;
  /// A given mean for each region.
  Operator m;

  Operator I = Operator::identity();
  /// 1/2 on the bodies with the solution outside them, and -1/2 on the others.
  Operator J;
  /// Reverses the sign on holes.
  Operator H;
  /// The mean over each region's boundary.
  Operator M;
  Layers S;
  Layers D;
};

inline constexpr const char* kUnknownBlock = "density";
inline constexpr const char* kFluxBlock = "flux";
inline constexpr std::array kGaugeBlocks{"magnetic gauge", "electric gauge"};

/// 1 / radius for a disc or a ball.
template <class Shape>
double inverse_thickness(const Shape& shape) {
  return shape.measure() / (shape.dimension() * shape.enclosed());
}

}  // namespace zq
