#include "correction/folding.h"

namespace zq {
namespace {

/// A run within one copy of the period.
struct CopyRun {
  Index column = 0;
  Index count = 0;
  Index place = 0;
  Index copy = 0;
};

// A block times the rotation of its density is the block with its rows turned back.
void add_blocks(const BlockShape& shape, const double* blocks, Index count, const Rotation& turn,
                double* sums) {
  const Index parts = shape.complex ? 2 : 1;
  std::array<double, 6> row{};
  for (Index k = 0; k < count * shape.rows; ++k, blocks += shape.width()) {
    std::copy_n(blocks, shape.width(), row.begin());
    for (Index part = 0; shape.columns > 1 && part < parts; ++part) {
      const Vec3 back = rotated_back(turn, {row[part], row[parts + part], 0});
      std::tie(row[part], row[parts + part]) = std::pair(back[0], back[1]);
    }
    for (Index n = 0; n < shape.width(); ++n) *sums++ += row[n];
  }
}

}  // namespace

Folding::Folding(const Boundary& boundary) {
  if (boundary.periods() == 1) return;
  const Copies periods = periods_of(boundary);
  for (Index copy = 0; copy < periods.count(); ++copy) turns_.push_back(periods.map(copy));
  origins_ = periods.origins();
}

const BlockRows& Folding::operator()(const BlockRows& rows, bool values, BlockRows& folded) const {
  if (turns_.empty()) return rows;
  const Index first = origins_[rows.targets.first].original;
  folded.reset(rows.block, {first, first + rows.targets.size()});
  std::vector<Run> scratch;
  std::vector<CopyRun> stretches;
  Index blocks = 0;
  for (Index k = 0; k < rows.targets.size(); ++k) {
    stretches.clear();
    for (const Run& run : rows.row(k, scratch)) {
      for (Index n = 0; n < run.count; ++n) {
        const auto [original, copy] = origins_[run.node + n];
        if (n == 0 || copy != stretches.back().copy)
          stretches.push_back({original, 0, run.place + n, copy});
        ++stretches.back().count;
      }
    }
    std::ranges::sort(stretches, {},
                      [](const CopyRun& each) { return std::pair(each.column, each.copy); });
    for (const CopyRun& stretch : stretches) {
      if (&stretch == stretches.data() ||
          folded.runs.back().node + folded.runs.back().count < stretch.column)
        folded.runs.push_back({static_cast<std::int32_t>(stretch.column), 0, blocks});
      Run& run = folded.runs.back();
      run.count =
          std::max(run.count, static_cast<std::int32_t>(stretch.column + stretch.count - run.node));
      blocks = run.place + run.count;
      if (!values) continue;
      const Index size = rows.block.size();
      folded.values.resize(blocks * size);
      add_blocks(rows.block, &rows.values[stretch.place * size], stretch.count,
                 turns_[stretch.copy],
                 &folded.values[(run.place + stretch.column - run.node) * size]);
    }
    folded.end_row();
  }
  return folded;
}

}  // namespace zq
