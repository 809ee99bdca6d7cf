#include "solve/equations/formulations.h"

namespace zq {
namespace {

/// Inside, a term n <n . t> on each outer body removes the double layer's null space.
System completed_double_layer(const Symbols& s) {
  System system = static_layers(s);
  system.matrix = system.matrix - s.nodes.normal_averaging(s.regions.each_with(-1)) * s.t;
  return system;
}

}  // namespace

std::vector<Formulation> stokes_formulations(const Problem& problem, int dimension) {
  if (problem.condition != Condition::dirichlet) return {};
  if (problem.side == Side::exterior) return static_exterior_formulations(dimension);
  return {{"double-layer", completed_double_layer}};
}

}  // namespace zq
