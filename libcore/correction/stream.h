#pragma once

#include "correction/rule.h"

// Computing many rows on all threads.
namespace zq {

/// Cuts nodes into pieces of at most `size`, each on one body.
std::vector<Range> pieces_of(const Boundary& boundary, Range nodes, Index size);
/// The same for a rising list of nodes.
std::vector<Range> pieces_of(const Boundary& boundary, const std::vector<Index>& nodes, Index size);

/// The structure of each piece. Values that came with it are kept, up to 256 MB of them.
std::vector<RowBlock> outline_rows(const RowRule& rule, const std::vector<Range>& pieces);

/// Computes each piece with a progress bar, and then tells the observer of any divergence.
/// `process` gets the piece's number and runs in parallel; it may take the block away. `deliver`,
/// if given, follows on the same thread, one piece at a time and in order. Outlines that have
/// values give them up instead.
void stream_rows(const RowRule& rule, const std::vector<Range>& pieces, const Observer& observer,
                 const std::function<void(Index, RowBlock&)>& process,
                 const std::function<void()>& deliver = {}, std::span<RowBlock> outlines = {});

}  // namespace zq
