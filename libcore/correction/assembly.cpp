#include "correction/assembly.h"

#include <algorithm>
#include <cstring>

namespace zq {
namespace {

/// Consecutive points of a stencil that fall on consecutive nodes.
struct Run {
  Index node;
  Index place;
  Index count;
};

std::vector<Run> stencil_runs(const Stencil& stencil) {
  std::vector<Run> runs;
  for (Index place = 0; place < std::ssize(stencil); ++place) {
    const Offset offset = stencil[place];
    if (place > 0 && stencil[place - 1] == Offset{offset.mu - 1, offset.nu}) {
      ++runs.back().count;
    } else {
      runs.push_back({0, place, 1});
    }
  }
  return runs;
}

/// The stencil's runs around a node, cut at seams and edges, by rising node.
void place_runs(const Grid& grid, const Stencil& stencil, const std::vector<Run>& runs, Index node,
                std::vector<Run>& placed) {
  placed.clear();
  const Index i = node % grid.nu;
  const Index j = node / grid.nu;
  for (const Run& run : runs) {
    const Index row = j + stencil[run.place].nu;
    const Index first = i + stencil[run.place].mu;
    if (!grid.periodic && (row < 0 || row >= grid.nv)) continue;
    for (const Index shift : {grid.nu, Index{0}, -grid.nu}) {
      const Index low = std::max<Index>(first + shift, 0);
      const Index high = std::min(first + shift + run.count, grid.nu);
      if (low < high && (shift == 0 || grid.periodic)) {
        placed.push_back(
            {low + grid.nu * wrap(row, grid.nv), run.place + low - first - shift, high - low});
      }
    }
  }
  const auto earlier = [](const Run& a, const Run& b) { return a.node < b.node; };
  if (!std::is_sorted(placed.begin(), placed.end(), earlier))
    std::sort(placed.begin(), placed.end(), earlier);
}

/// Copies one row of each block in a run.
double* copy_run(const Kernel& kernel, const double* blocks, Index count, int row, double* to) {
  const Index width = Index{kernel.signature.columns} * kernel.parts();
  if (kernel.signature.rows == 1) return std::copy_n(blocks, count * width, to);
  for (Index k = 0; k < count; ++k)
    to = std::copy_n(blocks + k * kernel.block_size() + row * width, width, to);
  return to;
}

void assemble_rows(const Correction& correction, std::size_t k, Range nodes, const double* values,
                   SparseRows& rows) {
  const Kernel& kernel = correction.kernels()[k];
  const Stencil& stencil = correction.stencil(k);
  const Index columns = kernel.signature.columns;
  const Index entries = correction_shape(correction, k, nodes).entries;
  rows.first_row = nodes.first * kernel.signature.rows;
  rows.complex = kernel.complex();
  rows.starts.assign(1, 0);
  rows.columns.resize(entries);
  rows.values.resize(values == nullptr ? 0 : entries * kernel.parts());

  const std::vector<Run> runs = stencil_runs(stencil);
  std::vector<Run> placed;
  std::int32_t* next_column = rows.columns.data();
  double* next_value = rows.values.data();
  for (Index node = nodes.first; node < nodes.last; ++node) {
    place_runs(correction.geometry().grid(), stencil, runs, node, placed);
    for (int row = 0; row < kernel.signature.rows; ++row) {
      for (const Run& run : placed) {
        for (Index c = run.node * columns; c < (run.node + run.count) * columns; ++c)
          *next_column++ = static_cast<std::int32_t>(c);
        if (values == nullptr) continue;
        const Index start =
            (node - nodes.first) * correction.row_size(k) + run.place * kernel.block_size();
        next_value = copy_run(kernel, values + start, run.count, row, next_value);
      }
      rows.starts.push_back(next_column - rows.columns.data());
    }
  }
}

}  // namespace

MatrixShape correction_shape(const Correction& correction, std::size_t kernel, Range nodes) {
  const Grid& grid = correction.geometry().grid();
  const Kernel& described = correction.kernels()[kernel];
  const Stencil& stencil = correction.stencil(kernel);
  Index blocks = nodes.size() * std::ssize(stencil);
  if (!grid.periodic) {
    blocks = 0;
    const std::vector<Run> runs = stencil_runs(stencil);
    std::vector<Run> placed;
    for (Index node = nodes.first; node < nodes.last; ++node) {
      place_runs(grid, stencil, runs, node, placed);
      for (const Run& run : placed) blocks += run.count;
    }
  }
  return {grid.nodes() * described.signature.rows, grid.nodes() * described.signature.columns,
          blocks * described.components(), described.complex()};
}

void assemble_structure(const Correction& correction, std::size_t kernel, Range nodes,
                        SparseRows& rows) {
  assemble_rows(correction, kernel, nodes, nullptr, rows);
}

void assemble(const Correction& correction, std::size_t kernel, const RowBlock& block,
              SparseRows& rows) {
  assemble_rows(correction, kernel, block.nodes, block.values[kernel].data(), rows);
}

}  // namespace zq
