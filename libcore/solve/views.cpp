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

/// Adds the spectra of one part's densities. One that is next to nothing is mostly noise.
void add_spectra(const Atlas& atlas, const Potential& potential, const Densities& densities,
                 std::vector<Spectrum>& spectra) {
  std::vector<std::vector<double>> terms;
  std::vector<double> largest(potential.columns());
  for (std::size_t b = 0; b < spectra.size(); ++b) {
    for (std::size_t k = 0; k < potential.kernels.size(); ++k) {
      std::vector<double>& own =
          terms.emplace_back(density_sizes(atlas.boundary, b, potential.densities[k], false));
      const double unit = term_sizes(potential.kernels[k], atlas.charts[b].thickness()).largest;
      for (std::size_t c = 0; c < own.size(); ++c)
        largest[c] = std::max(largest[c], own[c] *= unit);
    }
  }
  const std::vector<double> factors = reciprocals(largest);
  auto next = terms.begin();
  for (std::size_t b = 0; b < spectra.size(); ++b) {
    Spectrum all;
    for (const BodyData& density : densities.bodies[b]) {
      std::ranges::transform(*next, factors, next->begin(), std::multiplies());
      const double share = std::ranges::max(*next++);
      Spectrum own = density.spectrum();
      for (int axis = 0; axis < 2; ++axis) {
        own.tails[axis].amplitude *= share;
        for (Band& band : own.axes[axis]) band.amplitude *= share;
      }
      all.include(own);
    }
    spectra[b].cover(all);
  }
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
  Views views{
      .values = {}, .parts = {}, .spectra = std::vector<Spectrum>(boundary.bodies().size())};
  for (std::size_t part = 0; part < regions.parts; ++part) {
    const std::vector<Index>& targets = by_part[part];
    if (targets.empty() && !goal.has_digits()) continue;
    Evaluator evaluator(atlas, batch.solver.situation(), request, part, targets);
    Potential potential = evaluator.seen(all[part]);
    const Densities densities(boundary, potential, std::nullopt);
    if (goal.has_digits()) add_spectra(*atlas, potential, densities, views.spectra);
    if (targets.empty()) continue;
    Evaluation found = evaluator.values(potential, densities, goal, first_column);
    const Index width = std::ssize(found.values.values) / std::ssize(targets);
    views.values.count = found.values.count;
    views.values.values.resize(request.size() * width);
    for (Index k = 0; k < std::ssize(targets); ++k)
      std::copy_n(&found.values.values[k * width], width, &views.values.values[targets[k] * width]);
    if (regions.parts > 1 && boundary.bodies().size() > 1)
      potential = evaluator.seen(with_other_bodies(all, part, boundary, regions));
    found.gains.resize(found.budgets.size(), 1);
    views.parts.push_back({std::move(evaluator), std::move(potential), std::move(found.budgets),
                           std::move(found.gains)});
  }
  return views;
}

}  // namespace zq
