// Nodes of one grid row, one in each lane, and their neighbours.
#if defined(ZQ_BATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_BATCH_INL_H
#undef ZQ_BATCH_INL_H
#else
#define ZQ_BATCH_INL_H
#endif

#include "correction/fixed/scheme.h"
#include "correction/placement.h"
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
  HWY_INLINE Neighbours(const Body& body, const Batch& batch, Offset offset)
      : body_(body), fine_(batch.fine) {
    const Grid& grid = body.grid();
    const Index i = batch.i + offset.mu;
    const Index j = batch.j + offset.nu;
    if (fine_ != nullptr) {
      first_ = fine_->index(offset) + batch.done;
    } else if (i >= 0 && i + kLanes <= grid.nu && j >= 0 && j < grid.nv) {
      first_ = i + grid.nu * j;
    } else {
      place_at_edge(grid, i, j, grid.nu * batch.j);
    }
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
    return scattered_ ? weights * load(scattered_->inside.data()) : weights;
  }

 private:
  struct Scattered {
    std::array<std::int64_t, kLanes> nodes;
    Lanes inside;
  };

  /// Lanes outside an open patch take the spare node, with no weight.
  HWY_NOINLINE void place_at_edge(const Grid& grid, Index i, Index j, Index spare) {
    Scattered lanes{};
    lanes.nodes.fill(spare);
    first_ = -1;
    place_line(grid, i, j, kLanes, [&](const Run& run) {
      if (run.count == kLanes) first_ = run.node;
      for (int k = 0; first_ < 0 && k < run.count; ++k) {
        lanes.nodes[run.place + k] = run.node + k;
        lanes.inside[run.place + k] = 1;
      }
    });
    if (first_ < 0) scattered_ = lanes;
  }

  [[nodiscard]] Pack fetch(const std::vector<double>& values) const {
    if (!scattered_) return load(&values[first_]);
    const hn::RebindToSigned<Tag> indices;
    return hn::GatherIndex(Tag(), values.data(), hn::LoadU(indices, scattered_->nodes.data()));
  }
  [[nodiscard]] Pack3 fetch(const Vectors& values) const {
    return {fetch(values.axis[0]), fetch(values.axis[1]), fetch(values.axis[2])};
  }

  const Body& body_;
  const FineNodes* fine_;
  Index first_ = 0;
  std::optional<Scattered> scattered_;
};

HWY_INLINE NodePack load_nodes(const Body& body, const Batch& batch, Offset offset) {
  const Neighbours nodes(body, batch, offset);
  return {nodes.points(), nodes.normals(), nodes.weight()};
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
