// Bodies that float: conductors of a given charge, or free particles under a given force and
// torque.
#include "geometry/bodies/rigid_motions.h"
#include "solve/equations/formulations.h"

namespace zq {
namespace {

/// Onto the rigid modes of each body with the solution outside it. Its `adjoint` gives the
/// densities that have only a field's loads.
Operator rigid_projection(const Symbols& s, bool adjoint) {
  std::vector<SparseMap::Entry> to_modes;
  std::vector<SparseMap::Entry> from_modes;
  Index count = 0;
  for (const BodyList& group : s.regions.each_with(1)) {
    const Body& body = s.boundary.bodies()[group[0]];
    const RigidModes rigid(body, s.nodes.components());
    const Columns modes = adjoint ? rigid.duals_on(body) : rigid.on(body);
    const Field duals =
        weighted((adjoint ? rigid.on(body) : rigid.duals_on(body)).values, body.weights());
    const Index first = s.nodes.rows_of(group[0]).first;
    for (Index k = 0; k < std::ssize(duals); ++k) {
      const auto [row, mode] = std::div(k, modes.count);
      to_modes.push_back({count + mode, first + row, duals[k]});
      from_modes.push_back({first + row, count + mode, modes.values[k]});
    }
    count += modes.count;
  }
  return Operator::sparse(s.nodes.size(), count, std::move(from_modes)) *
         Operator::sparse(count, s.nodes.size(), std::move(to_modes));
}

/// The jump, with the terms that remove the null spaces.
Operator completed_jump(const Symbols& s, bool adjoint) {
  Operator local = s.J + rigid_projection(s, adjoint);
  if (s.problem.pde != Pde::stokes || s.exterior()) return local;
  return local - s.nodes.normal_averaging(s.regions.each_with(-1));
}

/// Power and Miranda's completed double layer: u = D t + S g, where the given g carries the loads,
/// since a double layer has none. On a body u = f - P t, so minus the rigid part of t is its
/// motion.
System floating_layers(const Symbols& s) {
  const Layers unknown = s.D * s.t;
  const Layers known = s.S * s.g;
  return s.system(completed_jump(s, false) * s.t + value(unknown), s.f - value(known),
                  unknown + known);
}

/// Its adjoint, for the traction t itself. A rigid motion has no double layer outside its body, so
/// Green's formula is u = D f - S t with the slip f. Here g is the background's traction, less the
/// loads.
System tractions(const Symbols& s, bool slips) {
  const Layers unknown = s.S * s.t;
  const Layers known = s.D * s.f;
  return s.system(completed_jump(s, true) * s.t + flux(unknown), slips ? s.g + flux(known) : s.g,
                  known - unknown);
}

}  // namespace

std::vector<Formulation> floating_formulations() {
  return {{"floating", floating_layers},
          {"traction", [](const Symbols& s) { return tractions(s, false); }, true},
          {"slip-traction", [](const Symbols& s) { return tractions(s, true); }, true}};
}

}  // namespace zq
