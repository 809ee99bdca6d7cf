#include "operators/boundary_operator.h"

#include "support/progress.h"
#include "support/threads.h"

namespace zq {
namespace {

constexpr Index kStoredNumbers = Index{1} << 27;  // a gigabyte
constexpr Index kPieceNodes = 128;

/// values += block x density, where the block's entries are real or complex.
void add_block(const Kernel& kernel, const double* block, const Complex* density, Complex* values) {
  for (int i = 0; i < kernel.signature.rows; ++i) {
    for (int j = 0; j < kernel.signature.columns; ++j) {
      values[i] += *block++ * density[j];
      if (kernel.complex()) values[i] += *block++ * Complex(-density[j].imag(), density[j].real());
    }
  }
}

}  // namespace

BoundaryOperator::BoundaryOperator(const Body& geometry, const std::vector<Kernel>& kernels,
                                   const OperatorSettings& settings)
    : BoundaryOperator(geometry, kernels, settings, every(1, geometry.nodes())) {}

BoundaryOperator::BoundaryOperator(const Body& geometry, const std::vector<Kernel>& kernels,
                                   const OperatorSettings& settings, std::vector<Index> nodes)
    : nodes_(std::move(nodes)),
      correction_(geometry, kernels, settings.correction),
      correction_seconds_(watch_.seconds()),
      sum_(kernels, sources_of(geometry), nodes_as_targets(geometry, nodes_), settings.sum) {
  const Stopwatch watch;
  compute_corrections();
  correction_seconds_ += watch.seconds();
}

void BoundaryOperator::compute_corrections() {
  for (Index place = 0; place < std::ssize(nodes_); ++place) {
    const Index node = nodes_[place];
    if (pieces_.empty() || pieces_.back().block.nodes.last != node ||
        pieces_.back().block.nodes.size() == kPieceNodes) {
      pieces_.push_back({place, {{node, node}, {}, {}, {}}});
    }
    ++pieces_.back().block.nodes.last;
  }
  const Index stored_nodes = correction_.nodes_within(kStoredNumbers);
  Progress progress("corrections", std::ssize(nodes_));
  parallel_for(std::ssize(pieces_), [&](Index k) {
    RowBlock& block = pieces_[k].block;
    correction_.compute(block.nodes, block);
    if (pieces_[k].place > stored_nodes) block.values.clear();
    progress.advance(block.nodes.size());
  });
  DivergenceReport report;
  for (const Piece& piece : pieces_) report.merge(piece.block.divergence);
  correction_.warn_of(report);
}

void BoundaryOperator::add_correction(const RowBlock& block, std::span<const Field> densities,
                                      Complex* values) const {
  const Grid& grid = correction_.geometry().grid();
  for (std::size_t k = 0; k < densities.size(); ++k) {
    const Kernel& kernel = correction_.kernels()[k];
    const double* entries = block.values[k].data();
    for (Index node = block.nodes.first; node < block.nodes.last; ++node) {
      const Index i = node % grid.nu;
      const Index j = node / grid.nu;
      std::array<Complex, 3> sums{};
      for (const Offset offset : correction_.stencil(k)) {
        const Index column = wrap(i + offset.mu, grid.nu);
        const Index row = wrap(j + offset.nu, grid.nv);
        if (grid.periodic || (column == i + offset.mu && row == j + offset.nu)) {
          add_block(kernel, entries,
                    &densities[k][(column + grid.nu * row) * kernel.signature.columns],
                    sums.data());
        }
        entries += kernel.block_size();
      }
      for (int r = 0; r < kernel.signature.rows; ++r)
        values[(node - block.nodes.first) * kernel.signature.rows + r] += sums[r];
    }
  }
}

Field BoundaryOperator::apply(std::span<const Field> densities) const {
  Field values = sum_.apply(densities);
  std::vector<RowBlock> fresh(thread_count());
  parallel_for(std::ssize(pieces_), [&](Index k) {
    const Piece& piece = pieces_[k];
    const bool stored = !piece.block.values.empty();
    if (!stored) correction_.compute(piece.block.nodes, fresh[thread_number()]);
    add_correction(stored ? piece.block : fresh[thread_number()], densities,
                   &values[piece.place * correction_.kernels()[0].signature.rows]);
  });
  return values;
}

std::vector<Field> apply_with_matrix(const Body& geometry, const Kernel& kernel,
                                     const SparseRows& matrix, const std::vector<Field>& densities,
                                     const SumSettings& settings) {
  const KernelSum sum({kernel}, sources_of(geometry),
                      nodes_as_targets(geometry, every(1, geometry.nodes())), settings);
  std::vector<Field> results;
  for (const Field& density : densities) {
    Field& values = results.emplace_back(sum.apply({&density, 1}));
    parallel_pieces(matrix.row_count(), 1024, [&](Range rows) {
      for (Index row = rows.first; row < rows.last; ++row) {
        for (Index entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry)
          values[row] += matrix.value(entry) * density[matrix.columns[entry]];
      }
    });
  }
  return results;
}

}  // namespace zq
