#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/refined/taps.cpp"
#include "correction/refined/taps.h"

#include <hwy/foreach_target.h>

#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// Returns the first function's index.
HWY_FLATTEN Index fill_taps(const Basis& basis, const std::array<double, Tile::kLine>& places,
                            double spacing, Taps& taps) {
  std::array<Basis::Piece, Tile::kLine> pieces;
  for (Index k = 0; k < Tile::kLine; ++k) pieces[k] = basis.piece(places[k]);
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

struct Key {
  Index basis = 0;
  /// On a periodic axis, from the start of its step.
  double start = 0;
  double end = 0;
  double spacing = 0;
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
  const auto place = [&](Index k) {
    return axis == 1 ? factor * tile.rows[k]
                     : spacing * static_cast<double>(std::min(first + k, last));
  };
  const double whole = basis.periodic() ? std::floor(place(0)) : 0;
  const Key key{basis.identity(), place(0) - whole, place(Tile::kLine - 1) - whole, spacing};
  // Neighbouring lines of one depth never share a slot.
  const auto mixed =
      static_cast<std::uint64_t>((key.basis * 64 + tile.depth[axis]) * 16 +
                                 static_cast<Index>(1e6 * (key.end - key.start) / spacing)) *
      0x9e3779b97f4a7c15U;
  const std::uint64_t slot =
      (mixed >> (64 - kBits)) + static_cast<std::uint64_t>(key.start / (spacing * Tile::kLine));
  std::unique_ptr<Entry>& entry = kept[axis][slot % (1U << kBits)];
  if (!entry) entry = std::make_unique<Entry>();
  if (entry->key != key) {
    entry->key = key;
    std::array<double, Tile::kLine> places{};
    for (Index k = 0; k < Tile::kLine; ++k) places[k] = place(k) - whole;
    entry->first = ZQ_DISPATCH(fill_taps)(basis, places, spacing, entry->taps);
  }
  return {&entry->taps, static_cast<Index>(whole) + entry->first};
}

}  // namespace zq
#endif
