#include "correction/assembly.h"

#include <algorithm>

namespace zq {
namespace {

/// Consecutive points of a stencil that fall on consecutive nodes.
struct Run {
  Index node;
  Index place;
  Index count;
};

/// Lays a stencil on the grid, as runs.
class RunPlacer {
 public:
  RunPlacer(const Grid& grid, const Stencil& stencil)
      : grid_(grid), stencil_(stencil), reach_(stencil_reach(stencil)) {
    for (Index place = 0; place < std::ssize(stencil); ++place) {
      const Offset offset = stencil[place];
      if (place > 0 && stencil[place - 1] == Offset{offset.mu - 1, offset.nu}) {
        ++runs_.back().count;
      } else {
        runs_.push_back({offset.mu + grid.nu * offset.nu, place, 1});
      }
    }
  }

  /// The runs around a node, by rising node. They hold until the next call.
  const std::vector<Run>& around(Index node) {
    const Index i = node % grid_.nu;
    const Index j = node / grid_.nu;
    if (i >= reach_.mu && i + reach_.mu < grid_.nu && j >= reach_.nu && j + reach_.nu < grid_.nv) {
      placed_ = runs_;
      for (Run& run : placed_) run.node += node;
    } else {
      cut_at_seams_and_edges(i, j);
    }
    return placed_;
  }

 private:
  void cut_at_seams_and_edges(Index i, Index j) {
    placed_.clear();
    for (const Run& run : runs_) {
      const Index row = j + stencil_[run.place].nu;
      const Index first = i + stencil_[run.place].mu;
      if (!grid_.periodic && (row < 0 || row >= grid_.nv)) continue;
      for (const Index shift : {grid_.nu, Index{0}, -grid_.nu}) {
        const Index low = std::max<Index>(first + shift, 0);
        const Index high = std::min(first + shift + run.count, grid_.nu);
        if (low < high && (shift == 0 || grid_.periodic)) {
          placed_.push_back(
              {low + grid_.nu * wrap(row, grid_.nv), run.place + low - first - shift, high - low});
        }
      }
    }
    const auto earlier = [](const Run& a, const Run& b) { return a.node < b.node; };
    if (!std::is_sorted(placed_.begin(), placed_.end(), earlier))
      std::sort(placed_.begin(), placed_.end(), earlier);
  }

  const Grid& grid_;
  const Stencil& stencil_;
  Offset reach_;
  /// Around node 0 of a grid without seams or edges.
  std::vector<Run> runs_;
  std::vector<Run> placed_;
};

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
  const Index row_size = correction.row_size(k);
  const Index columns = kernel.signature.columns;
  const Index entries = correction_shape(correction, k, nodes).entries;
  rows.first_row = nodes.first * kernel.signature.rows;
  rows.complex = kernel.complex();
  rows.starts.assign(1, 0);
  rows.columns.resize(entries);
  rows.values.resize(values == nullptr ? 0 : entries * kernel.parts());

  RunPlacer placer(correction.body().grid(), correction.stencil(k));
  std::int32_t* next_column = rows.columns.data();
  double* next_value = rows.values.data();
  for (Index node = nodes.first; node < nodes.last; ++node) {
    const std::vector<Run>& placed = placer.around(node);
    for (int row = 0; row < kernel.signature.rows; ++row) {
      for (const Run& run : placed) {
        for (Index c = run.node * columns; c < (run.node + run.count) * columns; ++c)
          *next_column++ = static_cast<std::int32_t>(c);
        if (values == nullptr) continue;
        const Index start = (node - nodes.first) * row_size + run.place * kernel.block_size();
        next_value = copy_run(kernel, values + start, run.count, row, next_value);
      }
      rows.starts.push_back(next_column - rows.columns.data());
    }
  }
}

}  // namespace

MatrixShape correction_shape(const Correction& correction, std::size_t kernel, Range nodes) {
  const Grid& grid = correction.body().grid();
  const Kernel& described = correction.kernels()[kernel];
  const Stencil& stencil = correction.stencil(kernel);
  Index blocks = nodes.size() * std::ssize(stencil);
  if (!grid.periodic) {
    blocks = 0;
    RunPlacer placer(grid, stencil);
    for (Index node = nodes.first; node < nodes.last; ++node) {
      for (const Run& run : placer.around(node)) blocks += run.count;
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
