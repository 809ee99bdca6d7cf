#include "operators/corrected_sum.h"

#include <atomic>

#include "correction/stream.h"
#include "geometry/periods.h"
#include "support/error.h"
#include "support/threads.h"

namespace zq {

CorrectedSum::CorrectedSum(const Boundary& boundary, const std::vector<Kernel>& kernels,
                           const OperatorSettings& settings, std::vector<Index> nodes,
                           std::unique_ptr<RowRule> rule)
    : boundary_(boundary),
      rule_(rule ? std::move(rule) : make_rule(boundary, kernels, settings.correction)),
      correction_seconds_(watch_.seconds()),
      nodes_(nodes.empty() ? period_nodes(boundary) : std::move(nodes)),
      sum_(kernels, sources_of(boundary), nodes_as_targets(boundary, nodes_), settings.sum),
      pieces_(pieces_of(boundary, nodes_, std::min<Index>(rule_->piece_size(), 128))),
      stored_(pieces_.size()) {
  for (const Range piece : pieces_)
    places_.push_back(places_.back() + piece.size() * kernels[0].signature.rows);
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
    for (const BlockRows& rows : block.kernels) numbers += std::ssize(rows.values);
    if (numbers <= settings.stored_numbers) stored_[k] = block;
    refined += block.refined;
  });
  refined_rows_ = refined;
}

Index CorrectedSum::recomputed_nodes() const {
  Index count = 0;
  for (std::size_t k = 0; k < pieces_.size(); ++k) count += stored_[k] ? 0 : pieces_[k].size();
  return count;
}

Field CorrectedSum::apply(std::span<const Field> densities) const {
  Field values = sum_.apply(densities);
  std::vector<RowBlock> fresh(thread_count());
  parallel_for(std::ssize(pieces_), [&](Index k) {
    if (!stored_[k]) rule_->compute(pieces_[k], fresh[thread_number()]);
    const RowBlock& block = stored_[k] ? *stored_[k] : fresh[thread_number()];
    for (std::size_t d = 0; d < densities.size(); ++d)
      add_products(block.kernels[d], densities[d], &values[places_[k]]);
  });
  return values;
}

}  // namespace zq
