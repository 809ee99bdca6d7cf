#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "operators/dense.cpp"
#include "operators/dense.h"

#include <hwy/foreach_target.h>

#include "correction/assembly.h"
#include "kernels/blocks-inl.h"
#include "summation/radials-inl.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/limits.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

template <int Dim, Pde P>
void fill_blocks(const KernelGroup& group, const Body& geometry, Index node, double* blocks) {
  const Kernel& kernel = group.first();
  const Medium medium(group);
  const BlockWriter write = block_writer<Dim>(kernel);
  const Pack3 point = load(geometry.points(), node, 1);
  const Pack3 normal = load(geometry.normals(), node, 1);
  for (Index first = 0; first < geometry.nodes(); first += kLanes) {
    const Index count = std::min<Index>(kLanes, geometry.nodes() - first);
    const Pair<Pack> pair = make_pair<Dim>(point - load(geometry.points(), first, count), normal,
                                           load(geometry.normals(), first, count));
    const auto radial = radials<Dim, P>(medium, Distance(pair.d, Dim));
    const Pack weight = load(&geometry.weights()[first], count);
    TermFactors factors;
    ComplexPack* next = factors.data();
    for (const Term& term : kernel.terms) {
      ComplexPack factor = radial.common * (weight * broadcast(kernel.coefficient(term)));
      for (int k = 0; k < term.inverse_squares; ++k) factor = radial.inverse_square * factor;
      *next++ = term.radial == Radial::slope ? radial.slope * factor : radial.green * factor;
    }
    write(pair, factors, {blocks + first * kernel.block_size(), kernel.block_size(), count});
  }
  std::fill_n(blocks + node * kernel.block_size(), kernel.block_size(), 0.0);
}

template <int Dim>
void fill_blocks_in(const KernelGroup& group, const Body& geometry, Index node, double* blocks) {
  if (group.first().signature.pde == Pde::none)
    return fill_blocks<Dim, Pde::none>(group, geometry, node, blocks);
  if (group.first().complex())
    return fill_blocks<Dim, Pde::helmholtz>(group, geometry, node, blocks);
  fill_blocks<Dim, Pde::laplace>(group, geometry, node, blocks);
}

}  // namespace

/// The kernel times the weight between one node and all nodes, block after block.
void kernel_blocks(const KernelGroup& group, const Body& geometry, Index node, double* blocks) {
  (geometry.dimension() == 2 ? fill_blocks_in<2> : fill_blocks_in<3>)(group, geometry, node,
                                                                      blocks);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

HWY_EXPORT(kernel_blocks);

DenseOperator::DenseOperator(const Correction& correction, std::size_t kernel)
    : correction_(correction),
      kernel_(kernel),
      group_({correction.kernels()[kernel]},
             2 * bounding_ball(correction.geometry().points()).radius) {
  const MatrixShape whole = shape({0, correction.geometry().nodes()});
  if (whole.entries > limits::kDenseEntries) {
    throw InputError(
        "--full would print {} x {} entries, above the limit of {}; use layer-potential to apply "
        "the operator",
        whole.rows, whole.columns, limits::kDenseEntries);
  }
}

MatrixShape DenseOperator::shape(Range nodes) const {
  MatrixShape dense = correction_shape(correction_, kernel_, {});
  dense.entries = nodes.size() * group_.first().signature.rows * dense.columns;
  return dense;
}

void DenseOperator::assemble_structure(Range nodes, SparseRows& rows) const {
  const MatrixShape dense = shape(nodes);
  rows = {nodes.first * group_.first().signature.rows, dense.complex, {0}, {}, {}};
  for (Index start = 0; start < dense.entries; start += dense.columns) {
    for (Index column = 0; column < dense.columns; ++column)
      rows.columns.push_back(static_cast<std::int32_t>(column));
    rows.starts.push_back(start + dense.columns);
  }
}

void DenseOperator::assemble(const RowBlock& block, SparseRows& rows) const {
  const Kernel& kernel = group_.first();
  const Body& geometry = correction_.geometry();
  assemble_structure(block.nodes, rows);
  const Index width = Index{kernel.signature.columns} * kernel.parts();
  std::vector<double> blocks(geometry.nodes() * kernel.block_size());
  for (Index node = block.nodes.first; node < block.nodes.last; ++node) {
    ZQ_DISPATCH(kernel_blocks)(group_, geometry, node, blocks.data());
    const Index bad = first_non_finite(blocks);
    if (bad >= 0) {
      throw NotReached(
          "the kernel is not finite between nodes {} and {}; the boundary touches itself there",
          node, bad / kernel.block_size());
    }
    for (Index row = 0; row < kernel.signature.rows; ++row) {
      for (Index source = 0; source < geometry.nodes(); ++source) {
        const double* const entries = &blocks[source * kernel.block_size() + row * width];
        rows.values.insert(rows.values.end(), entries, entries + width);
      }
    }
  }

  SparseRows sparse;
  zq::assemble(correction_, kernel_, block, sparse);
  for (Index row = 0; row < sparse.row_count(); ++row) {
    for (Index entry = sparse.starts[row]; entry < sparse.starts[row + 1]; ++entry) {
      for (int part = 0; part < kernel.parts(); ++part) {
        rows.values[(rows.starts[row] + sparse.columns[entry]) * kernel.parts() + part] +=
            sparse.values[entry * kernel.parts() + part];
      }
    }
  }
}

}  // namespace zq
#endif
