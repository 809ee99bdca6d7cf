#include "correction/refined/row_sink.h"

#include <algorithm>
#include <utility>

#include "geometry/bodies/sphere.h"

namespace zq {
namespace {

constexpr Index kMargin = Interpolant::kMargin;
/// Entries below this share of the tolerance are dropped. They fall off fast and alternate in sign,
/// so the few near the threshold stay far below the tolerance together.
constexpr double kDroppedShare = 1e-2;

/// Adds to a list of ranges, which may then overlap.
void mark(std::vector<Range>& ranges, Range more) {
  const auto known = std::ranges::find_if(ranges, [&](const Range& each) {
    return each.first <= more.last && more.first <= each.last;
  });
  if (known == ranges.end()) return ranges.push_back(more);
  *known = {std::min(known->first, more.first), std::max(known->last, more.last)};
}

}  // namespace

RowSink::RowSink(const LocalRule& rule, const RowBasis& basis, RowBlock& block)
    : rule_(rule), basis_(basis), block_(block), short_rows_(rule.kernels().size()) {
  for (const Kernel& kernel : rule.kernels()) {
    short_rows_[channels_.size() - 1].reset(BlockShape::of(kernel), {0, 1});
    channels_.push_back(channels_.back() + kernel.block_size());
  }
  slots_.resize(basis.sheets().size());
  negligible_.resize(slots_.size());
  for (const RowBasis::Sheet& sheet : basis.sheets()) {
    if (!sheet.grid.graded) stride_ = std::max(stride_, sheet.grid.nu + 2 * kMargin);
  }
  lines_ = std::exchange(spare().lines, {});
  strips_ = std::exchange(spare().strips, {});
}

RowSink::~RowSink() {
  if (used_ == 0 && used_strips_ == 0) spare() = {std::move(lines_), std::move(strips_)};
}

RowSink::Scratch& RowSink::spare() {
  thread_local Scratch scratch;
  return scratch;
}

void RowSink::open_sheet() {
  const RowBasis::Sheet& sheet = basis_.sheets()[sheet_];
  const ErrorModel& model = rule_.model(sheet.body);
  const Body& body = rule_.atlas().boundary.bodies()[sheet.body];
  for (const Kernel& kernel : rule_.kernels()) {
    // A spline's coefficients carry the area themselves.
    const double carried =
        takes_area(kernel) && !basis_.holds_nodes(sheet_)
            ? body.longest_step(0) * (body.dimension() == 3 ? body.longest_step(1) : 1)
            : 1;
    negligible_[sheet_].push_back(kDroppedShare * model.tolerance() *
                                  term_sizes(kernel, model.length()).least / carried);
  }
  slots_[sheet_].assign(cover_of(sheet.grid).nv, -1);
}

double* RowSink::line(Index j, Index first, Index count) {
  if (slots_[sheet_].empty()) open_sheet();
  j = wrap(j, std::ssize(slots_[sheet_]));
  int& slot = slots_[sheet_][j];
  if (slot < 0) {
    slot = static_cast<int>(used_++);
    if (lines_.size() < used_) lines_.emplace_back();
    lines_[slot].sheet = sheet_;
    lines_[slot].j = j;
    lines_[slot].sums.resize(stride_ * channels_.back());
  }
  Line& found = lines_[slot];
  mark(found.reached, {first, first + count});
  return &found.sums[channels_[kernel_] * stride_ + kMargin];
}

void RowSink::add(std::size_t kernel, std::size_t body, const Tile& tile, double* blocks) {
  const Kernel& described = rule_.kernels()[kernel];
  if (takes_area(described)) divide_by_area(tile, blocks, described.block_size());
  kernel_ = kernel;
  sheet_ = body;
  if (tile.depth == Depth{}) return add_nodes(tile, blocks, described.block_size());
  const RowBasis::OnBody& own = basis_.on(body);
  Strip& strip = strip_of(body, tile);
  double* const sums =
      &strip.sums[channels_[kernel] * Tile::span(tile.grid(), 1) * stride_ + kMargin];
  mark(strip.reached, spread_along(own.bases[0], own.factors[0], tile, blocks,
                                   described.block_size(), sums, stride_));
}

RowSink::Strip& RowSink::strip_of(std::size_t body, const Tile& tile) {
  for (Strip& strip : std::span(strips_).first(used_strips_)) {
    const Tile& other = *strip.tile;
    if (other.first[1] == tile.first[1] && other.depth[1] == tile.depth[1] &&
        other.shift == tile.shift && strip.body == body)
      return strip;
  }
  if (strips_.size() == used_strips_) strips_.emplace_back();
  Strip& strip = strips_[used_strips_++];
  strip.body = body;
  strip.tile = &tile;
  strip.sums.resize(stride_ * channels_.back() * Tile::span(tile.grid(), 1));
  return strip;
}

void RowSink::close_strips() {
  kernel_ = 0;
  for (Strip& strip : std::span(strips_).first(used_strips_)) {
    const RowBasis::OnBody& own = basis_.on(strip.body);
    sheet_ = own.sheet;
    for (const Range columns : strip.reached) {
      spread_across(own.bases[1], own.factors[1], *strip.tile, channels_.back(),
                    &strip.sums[kMargin], stride_, columns,
                    [&](Index j) { return line(j, columns.first, columns.size()); });
    }
    strip.reached.clear();
  }
  used_strips_ = 0;
}

void RowSink::add_nodes(const Tile& tile, const double* blocks, Index channels) {
  const Grid& grid = tile.grid();
  const Index span = Tile::span(grid, 0);
  const Range columns{tile.first[0], std::min(tile.first[0] + span, grid.nu)};
  for (Index row = 0; row < std::min<Index>(Tile::span(grid, 1), grid.nv - tile.first[1]); ++row) {
    double* const sums = line(tile.first[1] + row, columns.first, columns.size()) + columns.first;
    for (Index c = 0; c < channels; ++c) {
      for (Index i = 0; i < columns.size(); ++i)
        sums[c * stride_ + i] += blocks[c * Tile::kPoints + row * span + i];
    }
  }
}

// A line beyond a pole is a ring, half a turn on. With an odd count, that lies between its nodes.
void RowSink::close_poles() {
  kernel_ = 0;
  for (std::size_t slot = 0; slot < used_; ++slot) {
    sheet_ = lines_[slot].sheet;
    const Grid& grid = basis_.sheets()[sheet_].grid;
    if (lines_[slot].j < grid.nv) continue;
    close_seam(lines_[slot]);
    const bool between = grid.nu % 2 != 0;
    const Basis::Weights turn =
        between ? basis_.on(sheet_).bases[0].weights(0.5) : Basis::Weights{.values = {1}};
    const Index width = between ? basis_.on(sheet_).bases[0].width() : 1;
    for (const Range range : std::exchange(lines_[slot].reached, {})) {
      place_line(grid, range.first + grid.nu / 2, 0, range.size(), [&](const Run& run) {
        const Index first = run.node + turn.first;
        double* const to =
            line(2 * grid.nv - 1 - lines_[slot].j, first, run.count + width - 1) + first;
        double* const from = &lines_[slot].sums[kMargin + range.first + run.place];
        for (Index k = 0; k < channels_.back() * run.count; ++k) {
          const Index place = k / run.count * stride_ + k % run.count;
          for (Index n = 0; n < width; ++n) to[place + n] += turn.values[n] * from[place];
          from[place] = 0;
        }
      });
    }
  }
}

void RowSink::add(std::size_t kernel, const BlockRows& row) {
  BlockRows& own = short_rows_[kernel];
  for (const Run& run : row.row(0, runs_))
    own.append(run.node, run.count, &row.values[run.place * row.block.size()]);
}

// Moves what passed the ends around, and leaves rising ranges that do not overlap.
void RowSink::close_seam(Line& line) const {
  const Grid& grid = basis_.sheets()[line.sheet].grid;
  std::vector<Range> ranges;
  for (const Range range : line.reached) {
    place_line(grid, range.first, 0, range.size(), [&](const Run& run) {
      ranges.push_back({run.node, run.node + run.count});
      for (Index c = 0; range.first + run.place != run.node && c < channels_.back(); ++c) {
        double* const sums = &line.sums[c * stride_ + kMargin];
        for (Index k = 0; k < run.count; ++k)
          sums[run.node + k] += std::exchange(sums[range.first + run.place + k], 0);
      }
    });
  }
  std::ranges::sort(ranges, {}, &Range::first);
  line.reached.clear();
  for (const Range range : ranges) {
    if (line.reached.empty() || line.reached.back().last < range.first)
      line.reached.push_back(range);
    line.reached.back().last = std::max(line.reached.back().last, range.last);
  }
}

// The tails of the windows and of the interpolation multiply to entries that do not matter.
void RowSink::take(Line& line, std::size_t kernel, Range columns) {
  const Kernel& described = rule_.kernels()[kernel];
  const RowBasis::Sheet& sheet = basis_.sheets()[line.sheet];
  const double negligible = negligible_[line.sheet][kernel];
  const Body& body = rule_.atlas().boundary.bodies()[sheet.body];
  const Index start_of_line = sheet.grid.nu * line.j;
  const bool nodes = basis_.holds_nodes(line.sheet);
  BlockRows& rows = block_.kernels[kernel];
  const Index size = rows.block.size();
  const bool with_area = nodes && takes_area(described);
  blocks_.resize(columns.size() * size);
  sizes_.assign(columns.size(), 0);
  for (Index n = 0; n < size; ++n) {
    double* const sums = &line.sums[(channels_[kernel] + n) * stride_ + kMargin + columns.first];
    if (with_area) {
      const double* const areas = &body.areas()[start_of_line + columns.first];
#pragma omp simd
      for (Index k = 0; k < columns.size(); ++k) sums[k] *= areas[k];
    }
#pragma omp simd
    for (Index k = 0; k < columns.size(); ++k) {
      blocks_[k * size + n] = sums[k];
      sizes_[k] += std::abs(sums[k]);
      sums[k] = 0;
    }
  }
  const auto block = [&](Index i) { return &blocks_[(i - columns.first) * size]; };
  const auto matters = [&](Index i) { return !(sizes_[i - columns.first] <= negligible); };
  for (Index i = columns.first; i < columns.last; ++i) {
    const Index start = i;
    while (i < columns.last && matters(i)) ++i;
    for (Index k = start; nodes && described.signature.tangential && k < i; ++k) {
      const Index parts = described.parts();
      for (Index n = 0; n < rows.block.rows * parts; ++n)
        drop_normal_part(block(k) + n / parts * rows.block.width() + n % parts, parts,
                         body.normals()[start_of_line + k]);
    }
    if (i > start) rows.append(sheet.first + start_of_line + start, i - start, block(start));
  }
}

void RowSink::take_short_rows(std::size_t before) {
  const Boundary& boundary = rule_.atlas().boundary;
  const Index end = basis_.holds_nodes(before) ? boundary.nodes_of(before).first : boundary.nodes();
  for (std::size_t k = 0; k < short_rows_.size(); ++k) {
    BlockRows& own = short_rows_[k];
    for (; !own.runs.empty() && own.runs.back().node < end; own.runs.pop_back()) {
      const Run& run = own.runs.back();
      block_.kernels[k].append(run.node, run.count, &own.values[run.place * own.block.size()]);
    }
  }
}

void RowSink::end_target() {
  close_strips();
  close_poles();
  for (BlockRows& rows : short_rows_) std::ranges::sort(rows.runs, std::greater(), &Run::node);
  std::sort(lines_.begin(), lines_.begin() + static_cast<Index>(used_),
            [](const Line& a, const Line& b) {
              return std::pair(a.sheet, a.j) < std::pair(b.sheet, b.j);
            });
  for (Line& each : std::span(lines_).first(used_)) {
    take_short_rows(each.sheet);
    close_seam(each);
    for (std::size_t k = 0; k < block_.kernels.size(); ++k) {
      for (const Range columns : each.reached) take(each, k, columns);
    }
    each.reached.clear();
    slots_[each.sheet][each.j] = -1;
  }
  used_ = 0;
  take_short_rows(slots_.size());
  for (BlockRows& rows : short_rows_) rows.values.clear();
  for (BlockRows& rows : block_.kernels) rows.end_row();
}

}  // namespace zq
