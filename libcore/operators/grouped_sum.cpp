#include "operators/grouped_sum.h"

#include "geometry/symmetry/periods.h"

namespace zq {

GroupedSum::GroupedSum(const Boundary& boundary, const std::vector<BodyList>& groups,
                       const std::vector<Kernel>& kernels, std::size_t inputs,
                       const OperatorSettings& settings, const std::vector<Index>& nodes)
    : sources_(boundary.nodes()), targets_(nodes.empty() ? boundary.rows() : std::ssize(nodes)) {
  for (std::size_t k = 0; k < kernels.size(); k += inputs)
    outputs_.push_back(kernels[k].signature.rows);
  if (groups.empty() || groups.front().size() == boundary.bodies().size()) {
    parts_.push_back({{}, std::make_unique<CorrectedSum>(boundary, kernels, settings, nodes)});
    return;
  }
  for (BodyGroup& bodies : BodyGroup::among(
           boundary, groups, nodes.empty() ? period_nodes(boundary) : nodes, kernels, settings)) {
    auto sum = std::make_unique<CorrectedSum>(
        bodies.boundary(), kernels, bodies.narrowed(settings, boundary), bodies.own_targets());
    parts_.push_back({std::move(bodies), std::move(sum)});
  }
}

std::vector<Columns> GroupedSum::apply(std::span<const Columns> densities) const {
  if (!parts_.empty() && !parts_.front().bodies) return parts_.front().sum->apply(densities);
  std::vector<Columns> values;
  values.reserve(outputs_.size());
  for (const Index components : outputs_)
    values.push_back(Columns::zeros(targets_ * components, densities[0].count));
  for (const Part& part : parts_) {
    part.bodies.value().add_results(
        part.sum->group(), densities,
        [&](std::span<const Columns> own, std::vector<Columns>& results) {
          results = part.sum->apply(own);
        },
        values);
  }
  return values;
}

bool GroupedSum::shares_rows() const {
  return std::ranges::any_of(parts_, [](const Part& part) {
    return part.sum->shares_rows() || (part.bodies && part.bodies->sources().count() > 1);
  });
}

void GroupedSum::visit_entries(const EntryVisitor& visit) const {
  for (const Part& part : parts_) {
    part.sum->visit_entries([&](std::vector<Index> places, std::vector<Columns> entries) {
      if (!part.bodies) return visit(std::move(places), std::move(entries));
      const std::span<const Index> sources = part.bodies->sources().rows(0);
      for (Index& place : places) place = part.bodies->places().rows(0)[place];
      for (Columns& own : entries) {
        const Index width = std::ssize(own.values) / std::ssize(sources);
        Field all(sources_ * width);
        for (Index k = 0; k < std::ssize(sources); ++k)
          std::copy_n(&own.values[k * width], width, &all[sources[k] * width]);
        own.values = std::move(all);
      }
      visit(std::move(places), std::move(entries));
    });
  }
}

}  // namespace zq
