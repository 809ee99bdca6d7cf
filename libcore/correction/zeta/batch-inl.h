// Consecutive nodes of one grid row, one in each lane, and their neighbours.
#if defined(ZQ_BATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_BATCH_INL_H
#undef ZQ_BATCH_INL_H
#else
#define ZQ_BATCH_INL_H
#endif

#include "correction/placement.h"
#include "correction/zeta/scheme.h"
#include "kernels/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

struct Batch {
  /// The first node, as an index and as (i, j).
  Index node;
  Index i;
  Index j;
  /// The lanes in use, and the rows of the range that come before them.
  Index count;
  Index done;

  /// Where a kernel's blocks for one point of its stencil go.
  [[nodiscard]] Destination destination(double* rows, const Kernel& kernel, const Stencil& stencil,
                                        int point) const {
    const Index stride = std::ssize(stencil) * kernel.block_size();
    return {rows + done * stride + Index{point} * kernel.block_size(), stride, count};
  }
};

/// Makes a Rows from the plan, and has it compute each batch of the range.
template <class Rows, class Plan>
void compute_batches(const Plan& plan, Range nodes, const RowTargets& targets) {
  Rows rows(plan, targets);
  const Index nu = plan.request.body->grid().nu;
  for (Index node = nodes.first; node < nodes.last;) {
    const Index count = std::min({Index{kLanes}, nu - node % nu, nodes.last - node});
    rows.compute({node, node % nu, node / nu, count, node - nodes.first});
    node += count;
  }
}

struct NodePack {
  Pack3 point;
  Pack3 normal;
  /// 0 outside an open patch.
  Pack weight;
};

/// Finds the nodes at an offset from a batch's, across the seams of a periodic grid.
class Neighbours {
 public:
  Neighbours(const Grid& grid, const Batch& batch, Offset offset) {
    // Lanes outside an open patch take some node, with no weight.
    nodes_.fill(grid.nu * batch.j);
    place_line(grid, batch.i + offset.mu, batch.j + offset.nu, kLanes, [&](const Run& run) {
      contiguous_ = run.count == kLanes;
      for (int k = 0; k < (contiguous_ ? 1 : run.count); ++k) {
        nodes_[run.place + k] = run.node + k;
        inside_[run.place + k] = 1;
      }
    });
  }

  [[nodiscard]] Pack fetch(const std::vector<double>& values) const {
    if (contiguous_) return load(&values[nodes_[0]]);
    const hn::RebindToSigned<Tag> indices;
    return hn::GatherIndex(Tag(), values.data(), hn::LoadU(indices, nodes_.data()));
  }
  [[nodiscard]] Pack3 fetch(const Vectors& values) const {
    return {fetch(values.axis[0]), fetch(values.axis[1]), fetch(values.axis[2])};
  }
  [[nodiscard]] Pack weight(const Body& body) const {
    return contiguous_ ? fetch(body.weights()) : fetch(body.weights()) * load(inside_.data());
  }

 private:
  bool contiguous_ = false;
  std::array<std::int64_t, kLanes> nodes_{};
  Lanes inside_{};
};

HWY_INLINE NodePack load_nodes(const Body& body, const Batch& batch, Offset offset) {
  const Neighbours nodes(body.grid(), batch, offset);
  return {nodes.fetch(body.points()), nodes.fetch(body.normals()), nodes.weight(body)};
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
