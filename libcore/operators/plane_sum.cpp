#include "operators/plane_sum.h"

#include "geometry/interpolation/spectrum.h"

namespace zq {
namespace {

ModalSum own_sum(const Boundary& boundary, const KernelGroup& group, OperatorSettings settings) {
  Refinement& rows = settings.correction.refinement.value();
  rows.densities = std::make_shared<std::vector<Spectrum>>(1, rows.densities->back());
  return {Symmetry(Boundary(boundary.bodies().back()), rows.tolerance),
          {},
          group.kernels(),
          static_cast<std::size_t>(group.inputs()),
          settings};
}

}  // namespace

PlaneSum::PlaneSum(const Boundary& boundary, const KernelGroup& group,
                   const OperatorSettings& settings)
    : body_rows_(boundary.body_nodes() * group.first().signature.columns),
      own_(own_sum(boundary, group, settings)) {
  const Body& plane = boundary.bodies().back();
  cost_ = ModalSum::pass_cost(own_.size(), plane.nodes(), settings.sum.columns);
  if (body_rows_ == 0) return;
  cost_ += from_bodies_
               .emplace(group.kernels(), sources_of(boundary.without_plane()),
                        Targets{{plane.points(), plane.normals()}, {}}, settings.sum)
               .cost();
}

std::vector<Columns> PlaneSum::apply(std::span<const Columns> densities) const {
  std::vector<Columns> on_bodies;
  std::vector<Columns> on_plane;
  for (const Columns& density : densities) {
    on_bodies.push_back(density.rows_in({0, body_rows_}));
    on_plane.push_back(density.rows_in({body_rows_, density.rows()}));
  }
  std::vector<Columns> values = own_.apply(on_plane);
  if (!from_bodies_) return values;
  const std::vector<Columns> more = from_bodies_->apply(on_bodies);
  for (std::size_t output = 0; output < values.size(); ++output)
    values[output].add(1, more[output]);
  return values;
}

}  // namespace zq
