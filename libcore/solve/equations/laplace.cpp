#include "geometry/bodies/rigid_motions.h"
#include "solve/equations/formulations.h"

namespace zq {
namespace {

/// Outside a curve, S takes t less its mean, which becomes u's constant. A uniform layer carries
/// the net strength.
System growing_layers(const Symbols& s) {
  const double coupling = s.single.viscosity * inverse_thickness(s.given);
  const Layers u = (s.D + coupling * s.S * (s.I - s.M)) * s.t;
  const Layers growth = s.S * s.q;
  return s.system((s.J + s.M) * s.t + value(u), s.f - value(growth), u + growth,
                  s.nodes.means(s.regions.groups()) * s.t);
}

/// u = S t. Inside, the mean of t on each outer body removes its null space, and u gets the given
/// means. With several regions, a double layer on each outer body carries its constant.
System laplace_single_layer(const Symbols& s) {
  const Layers u = s.S * s.t;
  const Operator matrix = flux(u) - s.J * s.t;
  if (s.exterior()) return s.system(matrix, s.f, u);
  const Operator completed = matrix + s.nodes.averaging(s.regions.each_with(-1)) * s.t;
  const Operator lacking = s.m - s.nodes.means(s.regions.groups()) * value(u);
  if (s.regions.all.size() == 1) return s.system(completed, s.f, u, lacking);
  const Operator outer = s.on_bodies([](const Body&, int side) { return side < 0 ? 1 : 0; });
  return s.system(completed, s.f,
                  u - s.D * (outer * s.nodes.constants(s.regions.groups()) * lacking));
}

/// Green's formula u = +-(D f - S t), with the holes' signs reversed, solved for the flux t. Each
/// body with u outside it brings a null space, which u's mean on that body removes. In the
/// exterior, t's own mean is prescribed, and u's constant takes up one of those conditions.
System direct_dirichlet(const Symbols& s) {
  const Layers single = s.S * (s.H * s.t);
  const Layers known = s.D * (s.H * s.f);
  const Layers u = 1.0 * sign_of(s.problem.side) * (known - single);
  const Operator wanted = value(known) - s.J * s.H * s.f;
  Operator matrix = s.J * s.H * s.t + flux(single);
  Operator right_side = flux(known);
  if (s.boundary.bodies().size() > 1 && (s.exterior() || s.holes())) {
    const Operator each = s.nodes.averaging(s.regions.each_with(1));
    const Operator means = inverse_thickness(s.given) * (s.exterior() ? each - s.M : each);
    matrix = matrix + means * value(single);
    right_side = right_side + means * wanted;
  }
  if (!s.exterior()) return s.system(matrix, right_side, u);
  return s.system(matrix + s.M * s.t, right_side - s.q, u,
                  s.nodes.means(s.regions.groups()) * (value(single) - wanted));
}

/// Green's formula u = +-(D t - S f), likewise, solved for the values t. Inside, their means are
/// prescribed.
System direct_neumann(const Symbols& s) {
  const Layers unknown = s.D * (s.H * s.t);
  const Layers known = s.S * (s.H * s.f);
  const Layers u = 1.0 * sign_of(s.problem.side) * (unknown - known);
  const Operator matrix = value(unknown) - s.J * s.H * s.t;
  if (s.exterior()) return s.system(matrix, value(known), u);
  return s.system(matrix + s.M * s.t, value(known) + s.nodes.constants(s.regions.groups()) * s.m,
                  u);
}

/// u = D t + S c w t. The single layer lies on the bodies with u outside them, where D alone has a
/// null space, and c is the viscosity over the body's thickness.
System coupled_layers(const Symbols& s, const Operator& w) {
  const Operator c = s.on_bodies([&](const Body& body, int side) {
    return side < 0 || body.window() ? 0 : s.single.viscosity * inverse_thickness(body);
  });
  const Layers u = (s.exterior() || s.holes() ? s.D + s.S * (c * w) : s.D) * s.t;
  return s.system(s.J * s.t + value(u), s.f, u);
}

/// A charge gathers at a rim as the area of the cells shrinks there. So if w is the mean area over
/// the node's, t stays smooth. For an ellipsoid's capacitance it is constant.
System weighted_layers(const Symbols& s) {
  Field w;
  for (const Body& body : s.boundary.bodies())
    std::ranges::copy(evening_factors(body), std::back_inserter(w));
  return coupled_layers(s, s.nodes.times(w));
}

}  // namespace

System static_layers(const Symbols& s) {
  return s.problem.may_grow(s.boundary.dimension()) ? growing_layers(s) : coupled_layers(s, s.I);
}

std::vector<Formulation> static_exterior_formulations(int dimension) {
  std::vector<Formulation> suitable{{"combined", static_layers}};
  if (dimension == 3) suitable.push_back({"weighted", weighted_layers});
  return suitable;
}

std::vector<Formulation> laplace_formulations(const Problem& problem, int dimension) {
  const bool dirichlet = problem.condition == Condition::dirichlet;
  std::vector<Formulation> suitable{dirichlet ? Formulation{"double-layer", static_layers}
                                              : Formulation{"single-layer", laplace_single_layer}};
  if (dirichlet && problem.side == Side::exterior)
    suitable = static_exterior_formulations(dimension);
  if (dimension == 2 || !dirichlet)
    suitable.push_back({"direct", dirichlet ? direct_dirichlet : direct_neumann});
  return suitable;
}

}  // namespace zq
