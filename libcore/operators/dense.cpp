#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "operators/dense.cpp"
#include "operators/dense.h"

#include <hwy/foreach_target.h>

#include "kernels/blocks-inl.h"
#include "summation/radials-inl.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/limits.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

template <int Dim, Pde P>
void fill_blocks(const KernelGroup& group, const Boundary& boundary, Index node, double* blocks) {
  const Kernel& kernel = group.first();
  const Medium medium(group);
  const BlockWriter write = block_writer<Dim>(kernel);
  const Pack3 point = load(boundary.points(), node, 1);
  const Pack3 normal = load(boundary.normals(), node, 1);
  for (Index first = 0; first < boundary.nodes(); first += kLanes) {
    const Index count = std::min<Index>(kLanes, boundary.nodes() - first);
    const Pair<Pack> pair = make_pair<Dim>(point - load(boundary.points(), first, count), normal,
                                           load(boundary.normals(), first, count));
    const auto radial = radials<Dim, P>(medium, Distance(pair.d, Dim));
    const Pack weight = load(&boundary.weights()[first], count);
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
void fill_blocks_in(const KernelGroup& group, const Boundary& boundary, Index node,
                    double* blocks) {
  if (group.first().signature.pde == Pde::none)
    return fill_blocks<Dim, Pde::none>(group, boundary, node, blocks);
  if (group.first().complex())
    return fill_blocks<Dim, Pde::helmholtz>(group, boundary, node, blocks);
  fill_blocks<Dim, Pde::laplace>(group, boundary, node, blocks);
}

}  // namespace

/// The kernel times the weight between one node and all nodes, block after block.
void kernel_blocks(const KernelGroup& group, const Boundary& boundary, Index node, double* blocks) {
  (boundary.dimension() == 2 ? fill_blocks_in<2> : fill_blocks_in<3>)(group, boundary, node,
                                                                      blocks);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

HWY_EXPORT(kernel_blocks);

DenseOperator::DenseOperator(const Boundary& boundary, const Kernel& kernel)
    : boundary_(boundary), group_({kernel}, 2 * bounding_ball(boundary.points()).radius) {
  const Index rows = boundary.rows() * kernel.signature.rows;
  const Index columns = boundary.rows() * kernel.signature.columns;
  if (rows * columns > limits::kDenseEntries) {
    throw InputError(
        "the full matrix would have {} x {} entries, above the limit of {}; use layer-potential to "
        "apply "
        "the operator",
        rows, columns, limits::kDenseEntries);
  }
}

void DenseOperator::complete(const BlockRows& correction, bool values, BlockRows& rows) const {
  const Index nodes = boundary_.nodes();
  const Index size = correction.block.size();
  rows.reset(correction.block, correction.targets);
  if (values) rows.values.resize(rows.targets.size() * nodes * size);
  std::vector<Run> scratch;
  for (Index k = 0; k < rows.targets.size(); ++k) {
    rows.runs.push_back({0, static_cast<std::int32_t>(nodes), k * nodes});
    rows.end_row();
    if (!values) continue;
    const std::span<double> blocks = std::span(rows.values).subspan(k * nodes * size, nodes * size);
    ZQ_DISPATCH(kernel_blocks)(group_, boundary_, rows.targets.first + k, blocks.data());
    if (const Index bad = first_non_finite(blocks); bad >= 0) {
      throw NotReached(
          "the kernel is not finite between nodes {} and {}; the boundary touches itself there",
          rows.targets.first + k, bad / size);
    }
    for (const Run& run : correction.row(k, scratch)) {
      for (Index n = 0; n < run.count * size; ++n)
        blocks[run.node * size + n] += correction.values[run.place * size + n];
    }
  }
}

}  // namespace zq
#endif
