#include "operators/corrected_sum.h"

#include "geometry/symmetry/periods.h"
#include "summation/block_sum.h"
#include "support/stopwatch.h"

namespace zq {

// A curve's rows are too short to be worth sharing.
CorrectedSum::CorrectedSum(const Boundary& boundary, const std::vector<Kernel>& kernels,
                           OperatorSettings settings, const std::vector<Index>& nodes,
                           std::unique_ptr<RowRule> rule)
    : boundary_(boundary),
      nodes_(nodes.empty() ? period_nodes(boundary) : nodes),
      sum_(kernels, sources_of(boundary), nodes_as_targets(boundary, nodes_), settings.sum) {
  const Stopwatch watch;
  if (settings.shares_rows && settings.correction.on_splines() && nodes.empty() &&
      boundary.dimension() == 3 && boundary.bodies().size() > 1) {
    std::vector<BodyList> each;
    for (const std::size_t body : every_body(boundary)) each.push_back({body});
    for (Lookalikes& bodies : Lookalikes::among(boundary, each, nodes_, kernels, settings))
      own_rows_.push_back({StoredRows(bodies.first(), group(), bodies.narrowed(settings, boundary)),
                           std::move(bodies)});
    settings.correction.refinement.value().between_bodies = true;
  }
  rows_ = std::make_unique<StoredRows>(boundary, group(), settings, nodes, std::move(rule));
  correction_seconds_ = watch.seconds();
}

std::vector<Columns> CorrectedSum::apply(std::span<const Columns> densities) const {
  std::vector<Columns> values = sum_.apply(densities);
  rows_->add_products(densities, values);
  for (const OwnRows& own : own_rows_) {
    own.bodies.add_results(
        group(), densities,
        [&](std::span<const Columns> gathered, std::vector<Columns>& results) {
          own.rows.add_products(gathered, results);
        },
        values);
  }
  return values;
}

double CorrectedSum::cost() const {
  double cost = sum_.cost() + rows_->cost();
  for (const OwnRows& own : own_rows_) cost += own.rows.cost();
  return cost;
}

Index CorrectedSum::refined_rows() const {
  Index rows = 0;
  for (const OwnRows& own : own_rows_) rows += own.rows.refined_rows() * own.bodies.count();
  return std::max(rows, rows_->refined_rows());
}

std::vector<Columns> CorrectedSum::transposed_entries(Index piece) const {
  std::vector<Index> nodes = places_of(piece);
  for (Index& node : nodes) node = nodes_[node];
  std::vector<Columns> entries;
  std::vector<EntryLayout> layouts;
  for (const Kernel& kernel : group().kernels()) {
    const Index count = std::ssize(nodes) * kernel.signature.rows;
    entries.push_back(Columns::zeros(boundary_.nodes() * kernel.signature.columns, count));
    layouts.push_back({.first = reinterpret_cast<double*>(entries.back().row(0)),
                       .target_stride = Index{2} * kernel.signature.rows,
                       .source_stride = 2 * count * kernel.signature.columns,
                       .row_stride = 2,
                       .column_stride = 2 * count});
  }
  const Sources sources = sources_of(boundary_);
  write_entries(group(), sources.cloud, sources.weights, nodes_as_targets(boundary_, nodes),
                {0, std::ssize(nodes)}, layouts);
  rows_->add_transposes(piece, entries);
  return entries;
}

}  // namespace zq
