#include "correction/rows.h"

#include <algorithm>

namespace zq {
namespace {

/// Calls visit(numbers, first column, columns) for the stretches of one row of a run's blocks.
template <class Visit>
void for_each_stretch(const BlockRows& rows, const Run& run, int row, const Visit& visit) {
  const BlockShape& block = rows.block;
  const double* const first = rows.values.data() + run.place * block.size() + row * block.width();
  const Index column = Index{run.node} * block.columns;
  if (block.rows == 1) return visit(first, column, Index{run.count} * block.columns);
  for (Index k = 0; k < run.count; ++k)
    visit(first + k * block.size(), column + k * block.columns, block.columns);
}

}  // namespace

void BlockRows::reset(BlockShape shape, Range range, const PlacedStencil* fixed) {
  block = shape;
  targets = range;
  stencil = fixed;
  // A stencil's values are all overwritten, so their memory need not be cleared.
  if (fixed == nullptr) values.clear();
  runs.clear();
  starts.assign(1, 0);
}

void BlockRows::append(Index node, Index count, const double* blocks) {
  if (std::ssize(runs) == starts.back() || runs.back().node + runs.back().count != node)
    runs.push_back({static_cast<std::int32_t>(node), 0, std::ssize(values) / block.size()});
  runs.back().count += static_cast<std::int32_t>(count);
  values.insert(values.end(), blocks, blocks + count * block.size());
}

std::span<const Run> BlockRows::row(Index k, std::vector<Run>& scratch) const {
  if (stencil == nullptr) return std::span(runs).subspan(starts[k], starts[k + 1] - starts[k]);
  stencil->place(targets.first + k, k * stencil->size(), scratch);
  return scratch;
}

Index BlockRows::entries() const {
  Index blocks = 0;
  if (stencil != nullptr && stencil->always_whole()) {
    blocks = targets.size() * stencil->size();
  } else {
    std::vector<Run> scratch;
    for (Index k = 0; k < targets.size(); ++k) {
      for (const Run& run : row(k, scratch)) blocks += run.count;
    }
  }
  return blocks * block.rows * block.columns;
}

void add_products(const BlockRows& rows, const Columns& density, Complex* values) {
  std::vector<Run> scratch;
  for (Index k = 0; k < rows.targets.size(); ++k) {
    const std::span<const Run> runs = rows.row(k, scratch);
    for (int row = 0; row < rows.block.rows; ++row, values += density.count) {
      for (const Run& run : runs) {
        for_each_stretch(rows, run, row, [&](const double* entries, Index first, Index count) {
          for (Index c = 0; c < density.count; ++c) {
            Complex sum = 0;
            for (Index n = 0; n < count; ++n) {
              const Complex value = density.row(first + n)[c];
              sum += rows.block.complex ? times({entries[2 * n], entries[2 * n + 1]}, value)
                                        : entries[n] * value;
            }
            values[c] += sum;
          }
        });
      }
    }
  }
}

void assemble(const BlockRows& rows, SparseRows& matrix) {
  const BlockShape& block = rows.block;
  const Index parts = block.complex ? 2 : 1;
  matrix.first_row = rows.targets.first * block.rows;
  matrix.complex = block.complex;
  matrix.starts.assign(1, 0);
  matrix.columns.resize(rows.entries());
  matrix.values.resize(rows.values.empty() ? 0 : matrix.columns.size() * parts);

  std::vector<Run> scratch;
  std::int32_t* next_column = matrix.columns.data();
  double* next_value = matrix.values.data();
  for (Index k = 0; k < rows.targets.size(); ++k) {
    const std::span<const Run> runs = rows.row(k, scratch);
    for (int row = 0; row < block.rows; ++row) {
      for (const Run& run : runs) {
        const std::int32_t end = (run.node + run.count) * block.columns;
        for (std::int32_t c = run.node * block.columns; c < end; ++c) *next_column++ = c;
        if (rows.values.empty()) continue;
        for_each_stretch(rows, run, row, [&](const double* entries, Index, Index count) {
          next_value = std::copy_n(entries, count * parts, next_value);
        });
      }
      matrix.starts.push_back(next_column - matrix.columns.data());
    }
  }
}

}  // namespace zq
