// Nodes of one grid row, one in each lane, and their neighbours.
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
  /// If set, the nodes are these from `done` on. If not, they are consecutive.
  const FineNodes* fine = nullptr;

  /// Lanes that are not in use repeat the last.
  [[nodiscard]] Index column(int lane) const {
    return fine != nullptr ? fine->columns[done + lane] : i + std::min<Index>(lane, count - 1);
  }

  /// Where a kernel's blocks for one point of its stencil go.
  [[nodiscard]] Destination destination(double* rows, const Kernel& kernel, const Stencil& stencil,
                                        int point) const {
    const Index stride = std::ssize(stencil) * kernel.block_size();
    return {rows + done * stride + Index{point} * kernel.block_size(), stride, count};
  }
};

/// Makes a Rows from the plan, and has it compute each batch of the range.
template <class Rows, class Plan>
void compute_batches(const Plan& plan, const SchemeNodes& nodes, const RowTargets& targets) {
  Rows rows(plan, targets);
  const Index nu = plan.request.body->grid().nu;
  for (Index done = 0; nodes.fine != nullptr && done < nodes.fine->count; done += kLanes) {
    const FineNodes& fine = *nodes.fine;
    rows.compute({fine.columns[done] + nu * fine.j, fine.columns[done], fine.j,
                  std::min<Index>(kLanes, fine.count - done), done, &fine});
  }
  for (Index node = nodes.range.first; node < nodes.range.last;) {
    const Index count = std::min({Index{kLanes}, nu - node % nu, nodes.range.last - node});
    rows.compute({node, node % nu, node / nu, count, node - nodes.range.first});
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
  Neighbours(const Body& body, const Batch& batch, Offset offset) : body_(body), fine_(batch.fine) {
    if (fine_ != nullptr) {
      nodes_[0] = fine_->index(offset) + batch.done;
      contiguous_ = true;
      return;
    }
    const Grid& grid = body.grid();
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

  [[nodiscard]] Pack3 points() const {
    return fetch(fine_ != nullptr ? fine_->points : body_.points());
  }
  [[nodiscard]] Pack3 normals() const {
    return fetch(fine_ != nullptr ? fine_->normals : body_.normals());
  }
  [[nodiscard]] Pack3 tangents(int axis) const {
    return fetch(fine_ != nullptr ? fine_->tangents[axis] : body_.tangents(axis));
  }
  [[nodiscard]] Pack weight() const {
    const Pack weights = fetch(fine_ != nullptr ? fine_->weights : body_.weights());
    return contiguous_ ? weights : weights * load(inside_.data());
  }

 private:
  [[nodiscard]] Pack fetch(const std::vector<double>& values) const {
    if (contiguous_) return load(&values[nodes_[0]]);
    const hn::RebindToSigned<Tag> indices;
    return hn::GatherIndex(Tag(), values.data(), hn::LoadU(indices, nodes_.data()));
  }
  [[nodiscard]] Pack3 fetch(const Vectors& values) const {
    return {fetch(values.axis[0]), fetch(values.axis[1]), fetch(values.axis[2])};
  }

  const Body& body_;
  const FineNodes* fine_;
  bool contiguous_ = false;
  std::array<std::int64_t, kLanes> nodes_{};
  Lanes inside_{};
};

HWY_INLINE NodePack load_nodes(const Body& body, const Batch& batch, Offset offset) {
  const Neighbours nodes(body, batch, offset);
  return {nodes.points(), nodes.normals(), nodes.weight()};
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
