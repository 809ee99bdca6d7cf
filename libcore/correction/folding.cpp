#include "correction/folding.h"

namespace zq {
namespace {

/// A run within one copy of the period.
struct Stretch {
  Index column = 0;
  Index count = 0;
  Index place = 0;
  Index copy = 0;
};

// A block times the rotation of its density is the block with its rows turned back.
void add_blocks(const BlockShape& shape, const double* blocks, Index count, const Turn& back,
                double* sums) {
  const Index parts = shape.complex ? 2 : 1;
  std::array<double, 6> row{};
  for (Index k = 0; k < count * shape.rows; ++k, blocks += shape.width()) {
    std::copy_n(blocks, shape.width(), row.begin());
    for (Index part = 0; shape.columns > 1 && part < parts; ++part)
      back.apply(row[part], row[parts + part]);
    for (Index n = 0; n < shape.width(); ++n) *sums++ += row[n];
  }
}

}  // namespace

const BlockRows& folded_rows(const Periods& periods, const BlockRows& rows, bool values,
                             BlockRows& folded) {
  if (periods.count() == 1) return rows;
  const Index first = periods.fold(rows.targets.first).original;
  folded.reset(rows.block, {first, first + rows.targets.size()});
  std::vector<Turn> turns;
  for (Index copy = 0; copy < periods.count(); ++copy) turns.push_back(periods.turn(-copy));
  std::vector<Run> scratch;
  std::vector<Stretch> stretches;
  Index blocks = 0;
  for (Index k = 0; k < rows.targets.size(); ++k) {
    stretches.clear();
    for (const Run& run : rows.row(k, scratch)) {
      for (Index done = 0; done < run.count; done += stretches.back().count) {
        const auto [original, copy, most] = periods.fold(run.node + done);
        stretches.push_back({original, std::min(most, run.count - done), run.place + done, copy});
      }
    }
    std::ranges::sort(stretches, {},
                      [](const Stretch& each) { return std::pair(each.column, each.copy); });
    for (const Stretch& stretch : stretches) {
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
      add_blocks(rows.block, &rows.values[stretch.place * size], stretch.count, turns[stretch.copy],
                 &folded.values[(run.place + stretch.column - run.node) * size]);
    }
    folded.end_row();
  }
  return folded;
}

}  // namespace zq
