#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/packed_rows.cpp"
#include "correction/packed_rows.h"

#include <bit>

#include <hwy/foreach_target.h>

#include "support/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

constexpr Index kChunk = PackedRows::kChunk;

/// The rows come from memory, and the processor stops looking ahead at the end of each page.
template <Index Rows>
HWY_INLINE void look_ahead(const double* entries) {
  constexpr Index kAhead = 256;
#pragma GCC unroll 3
  for (Index line = 0; line < Rows * kChunk; line += 8) __builtin_prefetch(entries + kAhead + line);
}

/// Writes the products of one target's real rows with some lists of the density, list by list.
template <Index Rows, Index Lists>
HWY_INLINE void multiply(std::span<const std::int32_t> columns, const double* entries,
                         const double* density, Index stride, double* products) {
  const hn::CappedTag<double, kChunk> tag;
  std::array<hn::Vec<decltype(tag)>, Rows * Lists> sums;
  sums.fill(hn::Zero(tag));
  for (const std::int32_t column : columns) {
    for (Index lane = 0; lane < kChunk; lane += static_cast<Index>(hn::MaxLanes(tag))) {
#pragma GCC unroll 16
      for (Index k = 0; k < Rows * Lists; ++k) {
        sums[k] = hn::MulAdd(hn::LoadU(tag, entries + k % Rows * kChunk + lane),
                             hn::LoadU(tag, density + k / Rows * stride + column + lane), sums[k]);
      }
    }
    look_ahead<Rows>(entries);
    entries += Rows * kChunk;
  }
#pragma GCC unroll 16
  for (Index k = 0; k < Rows * Lists; ++k) products[k] = hn::GetLane(hn::SumOfLanes(tag, sums[k]));
}

template <Index Rows>
HWY_INLINE void multiply_all(std::span<const std::int32_t> columns, const double* entries,
                             const SplitColumns& density, Range lists, double* products) {
  // As many sums as AVX2 has registers for.
  constexpr Index kMost = Rows > 3 ? 2 : 4;
  for (Index k = lists.first; k < lists.last;) {
    double* const to = products + (k - lists.first) * Rows;
    const Index taken = lists.last - k >= kMost ? kMost : std::min<Index>(lists.last - k, 2);
    if (taken == kMost) {
      multiply<Rows, kMost>(columns, entries, density.list(k), density.stride(), to);
    } else if (taken == 2) {
      multiply<Rows, 2>(columns, entries, density.list(k), density.stride(), to);
    } else {
      multiply<Rows, 1>(columns, entries, density.list(k), density.stride(), to);
    }
    k += taken;
  }
}

/// The same for a bundle of lists.
template <Index Rows>
HWY_INLINE void multiply_bundle(std::span<const std::int32_t> columns, const double* entries,
                                const double* bundle, double* products) {
  constexpr Index kBundle = SplitColumns::kBundle;
  // Sums for two packs of lists fill AVX2's registers. Few rows take several sets of them, which
  // keeps the pipeline full.
  constexpr Index kPacks = 2;
  constexpr Index kSets = Rows <= 2 ? 2 : 1;
  for (Index first = 0; first < kBundle; first += kPacks * kLanes) {
    std::array<Pack, kSets * Rows * kPacks> sums;
#pragma GCC unroll 12
    for (Index k = 0; k < kSets * Rows * kPacks; ++k) sums[k] = 0.0;
    const double* next = entries;
    for (const std::int32_t column : columns) {
#pragma GCC unroll 4
      for (Index n = 0; n < kChunk; ++n) {
        const double* const from = bundle + (column + n) * kBundle + first;
#pragma GCC unroll 12
        for (Index k = 0; k < Rows * kPacks; ++k)
          sums[n % kSets * Rows * kPacks + k] +=
              next[k / kPacks * kChunk + n] * load(from + k % kPacks * kLanes);
      }
      look_ahead<Rows>(next);
      next += Rows * kChunk;
    }
#pragma GCC unroll 12
    for (Index k = 0; k < Rows * kPacks; ++k) {
      scatter(kSets == 1 ? sums[k] : sums[k] + sums[(kSets - 1) * Rows * kPacks + k],
              products + (first + k % kPacks * kLanes) * Rows + k / kPacks, Rows, kLanes);
    }
  }
}

template <Index Rows>
HWY_INLINE void multiply_lists(std::span<const std::int32_t> columns, const double* entries,
                               const SplitColumns& density, Range lists, double* products) {
  if (density.in_bundle(lists.first))
    return multiply_bundle<Rows>(columns, entries, density.list(lists.first), products);
  multiply_all<Rows>(columns, entries, density, lists, products);
}

}  // namespace

/// The lists are one bundle, or in none. A block has 1 to 3 rows, each of one or two parts.
HWY_FLATTEN void multiply_chunks(Index rows, std::span<const std::int32_t> columns,
                                 const double* entries, const SplitColumns& density, Range lists,
                                 double* products) {
  if (rows == 1) multiply_lists<1>(columns, entries, density, lists, products);
  if (rows == 2) multiply_lists<2>(columns, entries, density, lists, products);
  if (rows == 3) multiply_lists<3>(columns, entries, density, lists, products);
  if (rows == 4) multiply_lists<4>(columns, entries, density, lists, products);
  if (rows == 6) multiply_lists<6>(columns, entries, density, lists, products);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

/// In a cache line.
constexpr Index kLineNumbers = 8;

// A bundle that is half full is still quicker than its lists would be alone.
SplitColumns::SplitColumns(const Columns& first, const Columns& more)
    : columns_(first.count),
      parts_(is_real(first.values) && is_real(more.values) ? 1 : 2),
      bundled_((columns_ * parts_ + kBundle / 2) / kBundle * kBundle),
      stride_(first.rows() + more.rows() + PackedRows::kChunk),
      numbers_(std::max(columns_ * parts_, bundled_) * stride_ + kLineNumbers),
      offset_(-std::bit_cast<std::intptr_t>(numbers_.data()) / Index{sizeof(double)} &
              (kLineNumbers - 1)) {
  Index row = 0;
  for (const Columns* each : {&first, &more}) {
    for (Index k = 0, end = each->rows(); k < end; ++k, ++row) {
      const auto* const from = reinterpret_cast<const double*>(each->row(k));
      for (Index n = 0; n < columns_ * parts_; ++n) {
        const Index place = in_bundle(n) ? (n - n % kBundle) * stride_ + row * kBundle + n % kBundle
                                         : n * stride_ + row;
        numbers_[offset_ + place] = from[parts_ == 2 ? n : 2 * n];
      }
    }
  }
}

PackedRows::PackedRows(const BlockRows& rows) : block_(rows.block) {
  const Index parts = block_.complex ? 2 : 1;
  std::vector<Run> scratch;
  for (Index k = 0; k < rows.targets.size(); ++k) {
    for (const Run& run : rows.row(k, scratch)) {
      for (Index n = 0; n < Index{run.count} * block_.columns; n += kChunk)
        first_columns_.push_back(static_cast<std::int32_t>(Index{run.node} * block_.columns + n));
    }
    starts_.push_back(std::ssize(first_columns_));
  }
  values_.resize(first_columns_.size() * lists() * kChunk);
  double* chunks = values_.data();
  for (Index k = 0; k < rows.targets.size(); ++k) {
    for (const Run& run : rows.row(k, scratch)) {
      for (Index list = 0; list < lists(); ++list) {
        const double* from =
            &rows.values[run.place * block_.size() + list / parts * block_.width() + list % parts];
        for (Index node = 0, n = 0; node < run.count; ++node, from += block_.size()) {
          for (Index c = 0; c < block_.columns; ++c, ++n)
            chunks[(n / kChunk * lists() + list) * kChunk + n % kChunk] = from[c * parts];
        }
      }
      chunks += ceil_div(Index{run.count} * block_.columns, kChunk) * lists() * kChunk;
    }
  }
}

PackedRows::PackedRows(BlockShape block, const Columns& transpose) : block_(block) {
  const Index chunks = ceil_div(transpose.rows(), kChunk);
  const Index targets = transpose.count / block_.rows;
  for (Index k = 0; k < targets * chunks; ++k)
    first_columns_.push_back(static_cast<std::int32_t>(k % chunks * kChunk));
  for (Index k = 1; k <= targets; ++k) starts_.push_back(k * chunks);
  const Index own = lists();
  const Index step = block_.complex ? 1 : 2;
  values_.resize(first_columns_.size() * own * kChunk);
  for (Index column = 0, end = transpose.rows(); column < end; ++column) {
    const auto* from = reinterpret_cast<const double*>(transpose.row(column));
    for (Index k = 0; k < targets; ++k) {
      double* const to = &values_[(k * chunks + column / kChunk) * own * kChunk + column % kChunk];
      for (Index list = 0; list < own; ++list, from += step) to[list * kChunk] = *from;
    }
  }
}

void PackedRows::add_products(const SplitColumns& density, Complex* values) const {
  constexpr Index kMostLists = 6;
  const auto multiply = ZQ_DISPATCH(multiply_chunks);
  const Index parts = density.parts();
  const Index own = lists();
  // A bundle stays in the cache while all rows pass over it.
  const Index together = SplitColumns::kBundle / parts;
  std::array<double, SplitColumns::kBundle * kMostLists> products{};
  for (Index first = 0; first < density.columns(); first += together) {
    const Index count = std::min(together, density.columns() - first);
    for (Index k = 0; k + 1 < std::ssize(starts_); ++k) {
      multiply(own, std::span(first_columns_).subspan(starts_[k], starts_[k + 1] - starts_[k]),
               values_.data() + starts_[k] * own * kChunk, density,
               {first * parts, (first + count) * parts}, products.data());
      for (Index c = 0; c < count; ++c) {
        const auto product = [&](Index list) {
          return Complex(products[c * parts * own + list],
                         parts == 2 ? products[(2 * c + 1) * own + list] : 0);
        };
        for (Index row = 0; row < block_.rows; ++row) {
          values[(k * block_.rows + row) * density.columns() + first + c] +=
              block_.complex ? product(2 * row) + times({0, 1}, product(2 * row + 1))
                             : product(row);
        }
      }
    }
  }
}

void PackedRows::add_transpose(Complex* matrix, Index columns) const {
  const Index parts = block_.complex ? 2 : 1;
  const Index stride = 2 * columns;
  const double* next = values_.data();
  for (Index k = 0; k + 1 < std::ssize(starts_); ++k) {
    for (Index chunk = starts_[k]; chunk < starts_[k + 1]; ++chunk) {
      double* const first =
          reinterpret_cast<double*>(matrix + k * block_.rows) + first_columns_[chunk] * stride;
      for (Index list = 0; list < lists(); ++list) {
        for (Index n = 0; n < kChunk; ++n) first[n * stride + list * (2 / parts)] += *next++;
      }
    }
  }
}

}  // namespace zq
#endif
