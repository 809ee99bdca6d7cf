#include "correction/graded/point_terms.h"

#include "kernels/list.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The places beyond the sources repeat the last one, without weight.
void fill_tile(const Cloud& sources, std::span<const double> weights, Range range, Tile& tile) {
  const auto fill = [&](const double* from, Tile::Values& to, double rest) {
    std::fill(std::copy(from + range.first, from + range.last, to.begin()), to.end(), rest);
  };
  for (int c = 0; c < 3; ++c) {
    fill(sources.points.axis[c].data(), tile.point[c], sources.points.axis[c][range.last - 1]);
    fill(sources.normals.axis[c].data(), tile.normal[c], 0);
  }
  fill(weights.data(), tile.weight, 0);
}

}  // namespace

PointTerms::PointTerms(const std::vector<Kernel>& kernels, double reach) {
  for (const Kernel& kernel : kernels) {
    Entry entry{kernel, radial_routine(kernel), level_routine(kernel), {}};
    if (entries_.empty() || !share_radials(entries_.back().kernel, kernel))
      entry.medium.emplace(std::vector{kernel}, reach);
    entries_.push_back(std::move(entry));
    numbers_ += kernel.block_size();
  }
}

void PointTerms::find(const Cloud& sources, std::span<const double> weights,
                      const Vec3& target_normal, std::vector<double>& terms) const {
  const Index count = sources.size();
  if (std::ssize(terms) < count * numbers_) terms.resize(count * numbers_);
  // The pass leaves out what lies beyond its ball, so that is wider than any distance.
  constexpr double kAnyDistance = 1e100;
  const LevelPass pass{.spot = {},
                       .normal = target_normal,
                       .outer = {.radius = kAnyDistance},
                       .inner = {},
                       .hole = {},
                       .whole = 1};
  Tile tile;
  tile.origin = {};
  TileRadials radials;
  std::array<double, std::size_t{2} * kernels::kMostComponents * Tile::kPoints> blocks;
  for (Index piece = 0; piece < ceil_div(count, Tile::kPoints); ++piece) {
    const Range range = piece_of({0, count}, Tile::kPoints, piece);
    fill_tile(sources, weights, range, tile);
    double* next = &terms[range.first];
    for (const Entry& entry : entries_) {
      if (entry.medium) entry.radials(*entry.medium, pass, tile, radials);
      entry.blocks(entry.kernel, pass, tile, radials, blocks.data());
      for (Index n = 0; n < entry.kernel.block_size(); ++n, next += count)
        std::copy_n(&blocks[n * Tile::kPoints], range.size(), next);
    }
  }
}

}  // namespace zq
