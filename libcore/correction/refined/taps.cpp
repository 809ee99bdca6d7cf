#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/refined/taps.cpp"
#include "correction/refined/taps.h"

#include <hwy/foreach_target.h>

#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// Returns the first function's index. Points beyond the first `points` repeat the last.
HWY_FLATTEN Index fill_taps(const Basis& basis, double start, double spacing, Index points,
                            Taps& taps) {
  std::array<Basis::Piece, Tile::kLine> pieces;
  for (Index k = 0; k < Tile::kLine; ++k)
    pieces[k] = basis.piece(start + spacing * static_cast<double>(std::min(k, points - 1)));
  taps.size = pieces.back().first - pieces[0].first + basis.width();
  if (taps.size > basis.width())
    taps = {.values = {}, .slopes = {}, .by_point = {}, .size = taps.size};
  for (Index k = 0; k < Tile::kLine; ++k) {
    constexpr Index kPacks = Basis::kMostWidth / kLanes;
    std::array<Pack, kPacks> values;
    std::array<Pack, kPacks> slopes;
    for (Index n = 0; n < kPacks; ++n) values[n] = slopes[n] = 0.0;
    for (Index a = basis.width() - 1; a >= 0; --a) {
#pragma GCC unroll 4
      for (Index n = 0; n < kPacks; ++n) {
        slopes[n] = slopes[n] * pieces[k].x + values[n];
        values[n] = values[n] * pieces[k].x +
                    load(pieces[k].polynomials + a * Basis::kMostWidth + n * kLanes);
      }
    }
    const Index shift = pieces[k].first - pieces[0].first;
#pragma GCC unroll 4
    for (Index n = 0; n < kPacks; ++n) {
      store(values[n], &taps.by_point[k][shift + n * kLanes]);
      for (int lane = 0; lane < kLanes; ++lane) {
        taps.values[shift + n * kLanes + lane][k] = lanes(values[n])[lane];
        taps.slopes[shift + n * kLanes + lane][k] = lanes(spacing * slopes[n])[lane];
      }
    }
  }
  return pieces[0].first;
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {
namespace {

HWY_EXPORT(fill_taps);

struct Key {
  Index basis = 0;
  /// On a periodic axis, from the start of its step.
  double start = 0;
  double spacing = 0;
  Index points = 0;
  bool operator==(const Key&) const = default;
};

struct Entry {
  Taps taps;
  Key key;
  Index first = 0;
};

}  // namespace

PlacedTaps taps_for(const Basis& basis, int factor, const Tile& tile, int axis, Index first) {
  constexpr int kBits = 7;
  using Entries = std::array<std::unique_ptr<Entry>, 1 << kBits>;
  thread_local std::array<Entries, 2> kept;

  const Index last = Tile::count(tile.grid(), axis, tile.depth[axis]) - 1;
  const double spacing = factor * fraction_at(tile.depth[axis]);
  const double start = spacing * static_cast<double>(std::min(first, last));
  const Index whole = basis.periodic() ? static_cast<Index>(start) : 0;
  const Key key{basis.identity(), start - static_cast<double>(whole), spacing,
                std::clamp<Index>(last + 1 - first, 1, Tile::kLine)};

  // Neighbouring lines of one depth never share a slot.
  const auto mixed =
      static_cast<std::uint64_t>((key.basis * 64 + tile.depth[axis]) * 16 + key.points) *
      0x9e3779b97f4a7c15U;
  const std::uint64_t slot =
      (mixed >> (64 - kBits)) + static_cast<std::uint64_t>(key.start / (spacing * Tile::kLine));
  std::unique_ptr<Entry>& entry = kept[axis][slot % (1U << kBits)];
  if (!entry) entry = std::make_unique<Entry>();
  if (entry->key != key) {
    entry->key = key;
    entry->first = ZQ_DISPATCH(fill_taps)(basis, key.start, key.spacing, key.points, entry->taps);
  }
  return {&entry->taps, whole + entry->first};
}

}  // namespace zq
#endif
