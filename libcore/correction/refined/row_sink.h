#pragma once

#include "correction/refined/local_rule.h"
#include "correction/refined/row_basis.h"
#include "correction/refined/tile_math.h"
#include "correction/rule.h"

namespace zq {

/// Makes rows by the transpose of interpolation.
class RowSink final : public Sink {
 public:
  /// It refers to its arguments. The block must be reset.
  RowSink(const LocalRule& rule, const RowBasis& basis, RowBlock& block);
  ~RowSink();
  RowSink(const RowSink&) = delete;
  RowSink& operator=(const RowSink&) = delete;

  void add(std::size_t kernel, std::size_t body, const Tile& tile, double* blocks) override;
  void add(std::size_t kernel, const BlockRows& row) override;
  void end_target() override;

 private:
  /// The sums on one grid line, channel after channel. They are 0 outside the ranges.
  struct Line {
    std::size_t sheet = 0;
    Index j = 0;
    std::vector<double> sums;
    std::vector<Range> reached;
  };

  /// Tiles that lie side by side along u, spread along that axis alone.
  struct Strip {
    std::size_t body = 0;
    /// Any one of them.
    const Tile* tile = nullptr;
    std::vector<double> sums;
    std::vector<Range> reached;
  };
  /// All sums are left 0, so the thread's next sink can have them.
  struct Scratch {
    std::vector<Line> lines;
    std::vector<Strip> strips;
  };

  /// The sums of line j of the present sheet, from the present kernel on. `count` places from
  /// `first` will change.
  double* line(Index j, Index first, Index count);
  /// Sets up the present sheet, when a row first reaches it.
  void open_sheet();
  Strip& strip_of(std::size_t body, const Tile& tile);
  void close_strips();
  void add_nodes(const Tile& tile, const double* blocks, Index channels);
  void close_poles();
  void close_seam(Line& line) const;
  void take(Line& line, std::size_t kernel, Range columns);
  /// Unless they belong to this sheet or a later one.
  void take_short_rows(std::size_t before);
  static Scratch& spare();

  const LocalRule& rule_;
  const RowBasis& basis_;
  RowBlock& block_;
  /// Each kernel's first channel, and the end.
  std::vector<Index> channels_{0};
  std::size_t kernel_ = 0;
  std::size_t sheet_ = 0;
  /// For each sheet and line of its cover, its place among the lines in use, or -1.
  std::vector<std::vector<int>> slots_;
  std::vector<Line> lines_;
  std::size_t used_ = 0;
  std::vector<Strip> strips_;
  std::size_t used_strips_ = 0;
  /// From one channel of a line to the next.
  Index stride_ = 0;
  /// By kernel, the blocks that came for nodes. Their runs fall, and leave as they are taken.
  std::vector<BlockRows> short_rows_;
  std::vector<Run> runs_;
  /// The blocks that a line gives, and the sum of the sizes of each one's numbers.
  std::vector<double> blocks_;
  std::vector<double> sizes_;
  /// For each sheet and kernel, the size of an entry that is dropped.
  std::vector<std::vector<double>> negligible_;
};

}  // namespace zq
