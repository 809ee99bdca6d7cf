#include "correction/stream.h"

#include "support/progress.h"
#include "support/threads.h"

namespace zq {

std::vector<Range> pieces_of(const Boundary& boundary, Range nodes, Index size) {
  std::vector<Range> pieces;
  for (Index first = nodes.first; first < nodes.last; first = pieces.back().last) {
    const Index end_of_body = boundary.nodes_of(boundary.body_of(first)).last;
    pieces.push_back({first, std::min({first + size, nodes.last, end_of_body})});
  }
  return pieces;
}

std::vector<Range> pieces_of(const Boundary& boundary, const std::vector<Index>& nodes,
                             Index size) {
  std::vector<Range> pieces;
  for (std::size_t k = 0; k < nodes.size();) {
    Range stretch{nodes[k], nodes[k]};
    for (; k < nodes.size() && nodes[k] == stretch.last; ++k) ++stretch.last;
    for (const Range piece : pieces_of(boundary, stretch, size)) pieces.push_back(piece);
  }
  return pieces;
}

std::vector<RowBlock> outline_rows(const RowRule& rule, const std::vector<Range>& pieces) {
  std::vector<RowBlock> outlines(pieces.size());
  std::atomic<Index> numbers = 0;
  std::vector<RowBlock> blocks(thread_count());
  Progress progress("structure", std::ssize(pieces));
  parallel_for(std::ssize(pieces), [&](Index i) {
    RowBlock& block = blocks[thread_number()];
    rule.outline(pieces[i], block);
    for (const BlockRows& rows : block.kernels) numbers += std::ssize(rows.values);
    if (numbers > Index{1} << 25) {
      for (BlockRows& rows : block.kernels) rows.values.clear();
    }
    outlines[i] = block;
    progress.advance(1);
  });
  return outlines;
}

void stream_rows(const RowRule& rule, const std::vector<Range>& pieces, const Observer& observer,
                 const std::function<void(Index, RowBlock&)>& process,
                 const std::function<void()>& deliver, std::span<RowBlock> outlines) {
  std::vector<RowBlock> blocks(thread_count());
  std::vector<Divergence> found(pieces.size());
  Progress progress("corrections", std::ssize(pieces));
  const auto produce = [&](Index i) {
    RowBlock& block = blocks[thread_number()];
    if (!outlines.empty() && !outlines[i].kernels[0].values.empty()) {
      block = std::move(outlines[i]);
    } else {
      rule.compute(pieces[i], block);
    }
    found[i] = block.divergence;
    process(i, block);
    progress.advance(1);
  };
  if (deliver) {
    parallel_in_order(std::ssize(pieces), produce, [&](Index) { deliver(); });
  } else {
    parallel_for(std::ssize(pieces), produce);
  }
  Divergence total;
  for (const Divergence& piece : found) total.merge(piece);
  if (total.diverging > 0) observer(total);
}

}  // namespace zq
