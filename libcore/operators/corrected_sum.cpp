#include "operators/corrected_sum.h"

#include <numeric>

#include "geometry/symmetry/periods.h"
#include "operators/plane_sum.h"
#include "summation/block_sum.h"
#include "support/dense_algebra.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq {

namespace {

// A curve's rows are too short to be worth sharing.
bool has_rows_by_body(const Boundary& boundary, const OperatorSettings& settings,
                      const std::vector<Index>& nodes) {
  return settings.shares_rows && settings.correction.on_splines() && nodes.empty() &&
         boundary.dimension() == 3 && (boundary.bodies().size() > 1 || boundary.has_plane());
}

bool has_plane_sum(const Boundary& boundary, const OperatorSettings& settings,
                   const std::vector<Index>& nodes) {
  return boundary.has_plane() && has_rows_by_body(boundary, settings, nodes) && has_dense_algebra();
}

}  // namespace

CorrectedSum::CorrectedSum(const Boundary& boundary, const std::vector<Kernel>& kernels,
                           OperatorSettings settings, const std::vector<Index>& nodes,
                           std::unique_ptr<RowRule> rule)
    : boundary_(boundary),
      nodes_(nodes.empty() ? period_nodes(boundary) : nodes),
      sum_(kernels, sources_of(boundary),
           nodes_as_targets(boundary, has_plane_sum(boundary, settings, nodes)
                                          ? every(1, boundary.body_nodes())
                                          : nodes_),
           settings.sum) {
  const Stopwatch watch;
  if (has_rows_by_body(boundary, settings, nodes)) {
    std::vector<BodyList> each;
    for (const std::size_t body : every_body(boundary)) each.push_back({body});
    if (has_plane_sum(boundary, settings, nodes)) {
      each.pop_back();
      plane_ = std::make_shared<PlaneSum>(boundary, group(), settings);
    }
    for (BodyGroup& bodies : BodyGroup::among(boundary, each, nodes_, kernels, settings))
      own_rows_.push_back(
          {StoredRows(bodies.boundary(), group(), bodies.narrowed(settings, boundary)),
           std::move(bodies)});
    settings.correction.refinement.value().between_bodies = true;
  }
  rows_ = std::make_unique<StoredRows>(boundary, group(), settings, nodes, std::move(rule));
  correction_seconds_ = watch.seconds();
}

std::vector<Columns> CorrectedSum::apply(std::span<const Columns> densities) const {
  std::vector<Columns> values = sum_.apply(densities);
  if (plane_) {
    const std::vector<Columns> rest = plane_->apply(densities);
    for (std::size_t output = 0; output < rest.size(); ++output)
      append(values[output].values, rest[output].values);
  }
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
  double cost = sum_.cost() + rows_->cost() + (plane_ ? plane_->cost() : 0);
  for (const OwnRows& own : own_rows_) cost += own.rows.cost();
  return cost;
}

Index CorrectedSum::refined_rows() const {
  Index rows = 0;
  for (const OwnRows& own : own_rows_)
    rows += own.rows.refined_rows() * own.bodies.sources().count();
  return std::max(rows, rows_->refined_rows());
}

std::vector<Columns> CorrectedSum::plain_entries(Range places) const {
  const std::vector<Index> nodes(nodes_.begin() + places.first, nodes_.begin() + places.last);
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
  return entries;
}

// A sector of a body of revolution has pieces of one target, and a vector register holds several.
void CorrectedSum::visit_entries(const EntryVisitor& visit) const {
  constexpr Index kLeastTargets = 8;
  std::vector<Range> batches;
  for (Index piece = 0; piece < rows_->pieces(); ++piece) {
    if (batches.empty() || rows_->places_of(batches.back()).size() >= kLeastTargets)
      batches.push_back({piece, piece});
    ++batches.back().last;
  }
  parallel_for(std::ssize(batches), [&](Index k) {
    const Range own = rows_->places_of(batches[k]);
    std::vector<Columns> entries = plain_entries(own);
    rows_->add_transposes(batches[k], entries);
    std::vector<Index> places(own.size());
    std::iota(places.begin(), places.end(), own.first);
    visit(std::move(places), std::move(entries));
  });
}

}  // namespace zq
