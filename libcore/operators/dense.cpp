#include "operators/dense.h"

#include <numeric>

#include "summation/block_sum.h"
#include "support/error.h"
#include "support/finite.h"
#include "support/limits.h"

namespace zq {

DenseOperator::DenseOperator(const Boundary& boundary, const Kernel& kernel)
    : boundary_(boundary),
      sources_(sources_of(boundary)),
      group_({kernel}, 2 * bounding_ball(boundary.points()).radius) {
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
  if (values) {
    rows.values.resize(rows.targets.size() * nodes * size);
    std::vector<Index> targets(rows.targets.size());
    std::iota(targets.begin(), targets.end(), rows.targets.first);
    const EntryLayout layout{.first = rows.values.data(),
                             .target_stride = nodes * size,
                             .source_stride = size,
                             .row_stride = rows.block.width(),
                             .column_stride = group_.first().parts()};
    write_entries(group_, sources_.cloud, sources_.weights, nodes_as_targets(boundary_, targets),
                  {0, rows.targets.size()}, {&layout, 1});
  }
  std::vector<Run> scratch;
  for (Index k = 0; k < rows.targets.size(); ++k) {
    rows.runs.push_back({0, static_cast<std::int32_t>(nodes), k * nodes});
    rows.end_row();
    if (!values) continue;
    const std::span<double> blocks = std::span(rows.values).subspan(k * nodes * size, nodes * size);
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
