#pragma once

#include "summation/direct.h"

// Direct sums that form each pair's blocks of entries first. Any kernels and any number of columns
// share the radial functions that way, and a dense matrix is the same blocks, stored.
namespace zq {

/// As KernelGroup::add_sums().
void add_block_sums(const KernelGroup& group, const SourceList& sources,
                    std::span<const Range> source_ranges, const Targets& targets, Range range,
                    double* values);

/// Where the entries of a kernel go, counted in doubles. An imaginary part follows its real one.
struct EntryLayout {
  /// For the first target of the range, and the first source.
  double* first = nullptr;
  Index target_stride = 0;
  Index source_stride = 0;
  Index row_stride = 0;
  Index column_stride = 0;
};

/// Writes kernel times weight between the targets in `range` and all sources, with 0 at the
/// punctures. There is a layout for each kernel of the group.
void write_entries(const KernelGroup& group, const Cloud& sources, std::span<const double> weights,
                   const Targets& targets, Range range, std::span<const EntryLayout> layouts);

}  // namespace zq
