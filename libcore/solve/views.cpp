#include "solve/views.h"

namespace zq {
namespace {

Potential with_other_bodies(const std::vector<Potential>& all, std::size_t part,
                            const Boundary& boundary, const Regions& regions) {
  Potential whole = all[part];
  for (std::size_t body = 0; body < boundary.bodies().size(); ++body) {
    if (regions.side_of(part, body) != 0) continue;
    const Range nodes = boundary.nodes_of(body);
    for (std::size_t k = 0; k < whole.densities.size(); ++k) {
      const Columns& from = all[regions.beside(body).part].densities[k];
      const Index width = whole.kernels[k].signature.columns;
      std::copy(from.row(nodes.first * width), from.row(nodes.last * width),
                whole.densities[k].row(nodes.first * width));
    }
  }
  return whole;
}

}  // namespace

Views views_of(const SolvedBatch& batch, const std::shared_ptr<const Atlas>& atlas,
               const Regions& regions, const Request& request,
               const std::vector<std::vector<Index>>& by_part, const Goal& goal,
               Index first_column) {
  const Boundary& boundary = atlas->boundary;
  std::vector<Potential> all;
  all.reserve(regions.parts);
  for (std::size_t part = 0; part < regions.parts; ++part)
    all.push_back(batch.potential_of(batch.vector, part));
  Views views;
  for (std::size_t part = 0; part < regions.parts; ++part) {
    const std::vector<Index>& targets = by_part[part];
    if (targets.empty()) continue;
    Evaluator evaluator(atlas, batch.solver.situation(), request, part, targets);
    Potential potential = evaluator.seen(all[part]);
    Densities densities(boundary, potential, std::nullopt);
    Evaluation found = evaluator.values(potential, densities, goal, first_column);
    const Index width = std::ssize(found.values.values) / std::ssize(targets);
    views.values.count = found.values.count;
    views.values.values.resize(request.size() * width);
    for (Index k = 0; k < std::ssize(targets); ++k)
      std::copy_n(&found.values.values[k * width], width, &views.values.values[targets[k] * width]);
    if (regions.parts > 1 && boundary.bodies().size() > 1) {
      potential = evaluator.seen(with_other_bodies(all, part, boundary, regions));
      densities = Densities(boundary, potential, std::nullopt);
    }
    views.parts.push_back({std::move(evaluator), std::move(potential), std::move(densities),
                           std::move(found.budgets)});
  }
  return views;
}

}  // namespace zq
