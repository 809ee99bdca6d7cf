#include "operators/corrected_sum.h"

#include <atomic>

#include "correction/refined/row_basis.h"
#include "correction/stream.h"
#include "geometry/periods.h"
#include "summation/block_sum.h"
#include "support/error.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The time to read a stored number from memory, and to multiply it by one more real column, over
/// that of a direct Laplace pair. From `bench solver`.
constexpr double kReadCost = 1;
constexpr double kProductCost = 0.2;

}  // namespace

CorrectedSum::CorrectedSum(const Boundary& boundary, const std::vector<Kernel>& kernels,
                           const OperatorSettings& settings, std::vector<Index> nodes,
                           std::unique_ptr<RowRule> rule)
    : boundary_(boundary),
      rule_(rule ? std::move(rule) : make_rule(boundary, kernels, settings.correction)),
      correction_seconds_(watch_.seconds()),
      nodes_(nodes.empty() ? period_nodes(boundary) : std::move(nodes)),
      sum_(kernels, sources_of(boundary), nodes_as_targets(boundary, nodes_), settings.sum),
      cost_(sum_.cost()),
      pieces_(pieces_of(boundary, nodes_, std::min<Index>(rule_->piece_size(), 128))),
      stored_(pieces_.size()) {
  for (const Range piece : pieces_) places_.push_back(places_.back() + piece.size());
  const Stopwatch watch;
  blaming("storing the corrections; use fewer nodes, or ask for less accuracy",
          [&] { store_rows(settings); });
  correction_seconds_ += watch.seconds();
}

// Which pieces are kept depends on the threads, but a row is the same either way.
void CorrectedSum::store_rows(const OperatorSettings& settings) {
  std::atomic<Index> numbers = 0;
  std::atomic<Index> refined = 0;
  stream_rows(*rule_, pieces_, settings.correction.observer, [&](Index k, RowBlock& block) {
    Rows rows(block.kernels.begin(), block.kernels.end());
    for (const PackedRows& each : rows) numbers += each.numbers();
    if (numbers <= settings.stored_numbers) stored_[k] = std::move(rows);
    refined += block.refined;
  });
  refined_rows_ = refined;
  const auto lists = static_cast<double>(settings.sum.columns * group().first().parts());
  cost_ += static_cast<double>(numbers) * (kReadCost + kProductCost * lists);
  if (settings.stored_numbers > 0 && numbers > settings.stored_numbers) {
    settings.correction.observer(RowsOverBudget{
        8e-9 * static_cast<double>(numbers), 8e-9 * static_cast<double>(settings.stored_numbers)});
  }
}

const CorrectedSum::Rows& CorrectedSum::rows_of(Index piece, Rows& fresh) const {
  if (!stored_[piece].empty()) return stored_[piece];
  RowBlock block;
  rule_->compute(pieces_[piece], block);
  return fresh = Rows(block.kernels.begin(), block.kernels.end());
}

std::vector<Columns> CorrectedSum::apply(std::span<const Columns> densities) const {
  std::vector<Columns> values = sum_.apply(densities);
  std::vector<SplitColumns> split;
  for (Index input = 0; input < group().inputs(); ++input) {
    const RowBasis* const basis = rule_->basis();
    split.emplace_back(
        densities[input],
        basis != nullptr ? basis->coefficients(group().at(0, input), densities[input]) : Columns());
  }
  parallel_for(pieces(), [&](Index piece) {
    Rows fresh;
    const Rows& rows = rows_of(piece, fresh);
    for (Index k = 0; k < std::ssize(rows); ++k) {
      const auto [output, input] = std::div(k, group().inputs());
      rows[k].add_products(
          split[input], values[output].row(places_[piece] * group().kernels()[k].signature.rows));
    }
  });
  return values;
}

std::vector<Columns> CorrectedSum::transposed_entries(Index piece) const {
  const Index targets = pieces_[piece].size();
  const RowBasis* const basis = rule_->basis();
  const Index columns = boundary_.nodes() + (basis != nullptr ? basis->coefficient_count() : 0);
  std::vector<Columns> entries;
  std::vector<EntryLayout> layouts;
  for (const Kernel& kernel : group().kernels()) {
    const Index count = targets * kernel.signature.rows;
    entries.push_back(
        Columns::zeros(columns * kernel.signature.columns + PackedRows::kChunk, count));
    layouts.push_back({.first = reinterpret_cast<double*>(entries.back().values.data()),
                       .target_stride = Index{2} * kernel.signature.rows,
                       .source_stride = 2 * count * kernel.signature.columns,
                       .row_stride = 2,
                       .column_stride = 2 * count});
  }
  const Sources sources = sources_of(boundary_);
  const std::vector<Index> nodes(&nodes_[places_[piece]], &nodes_[places_[piece]] + targets);
  write_entries(group(), sources.cloud, sources.weights, nodes_as_targets(boundary_, nodes),
                {0, targets}, layouts);
  Rows fresh;
  const Rows& rows = rows_of(piece, fresh);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const Kernel& kernel = group().kernels()[k];
    const Index on_nodes = boundary_.nodes() * kernel.signature.columns;
    rows[k].add_transpose(entries[k].row(0));
    if (basis != nullptr)
      basis->pull_back(kernel, entries[k].row(on_nodes), entries[k].count, entries[k].row(0));
    entries[k].values.resize(on_nodes * entries[k].count);
  }
  return entries;
}

}  // namespace zq
