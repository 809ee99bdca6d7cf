#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/block_sum.cpp"
#include "summation/block_sum.h"

#include <hwy/foreach_target.h>

#include "kernels/blocks-inl.h"
#include "summation/chunk_radials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

/// Sources that go through the stages together. Their packs stay in the first cache.
constexpr Index kChunk = 16;

/// For each source of a chunk, each number of its block.
struct alignas(Pack) Entries {
  std::array<double, kChunk * 2 * kernels::kMostComponents * kLanes> numbers;
};

template <int Dim, class Definition>
HWY_FLATTEN void find_entries(const Medium& medium, const Chunk& chunk, const KeptRadials* kept,
                              Entries& entries) {
  constexpr Signature kSignature = Definition::kSignature;
  constexpr Index kSize =
      Index{kSignature.rows} * kSignature.columns * (has_waves(kSignature.pde) ? 2 : 1);
  for (Index k = 0; k < chunk.range.size(); ++k) {
    const auto radial = restored_radials<Dim, kSignature.pde>(medium, kept[k]);
    EntryOf<Definition> slope = product_of(radial.common, radial.slope);
    if constexpr (Dim == 3 && has_waves(kSignature.pde)) {
      if (medium.difference != nullptr) assign(kept[k].slope, slope);
    }
    store_entries<Definition>(chunk.pair<Dim>(k, chunk.separation(k)),
                              product_of(radial.common, radial.green), slope, radial.inverse_square,
                              medium.wavenumber_squared, medium.poisson,
                              &entries.numbers[k * kSize * kLanes], kLanes);
  }
}

/// The routines for a group. Their entries lack the kernels' scales.
struct Stages {
  explicit Stages(const KernelGroup& group) : medium(group) {
    group.first().dimension == 2 ? choose<2>(group) : choose<3>(group);
  }

  template <int Dim>
  void choose(const KernelGroup& group) {
    radials = radial_finder<Dim>(group.first());
    for (const Kernel& kernel : group.kernels()) {
      entries.push_back(kernels::look_up<Dim>(kernel.index, []<class Definition>(Definition) {
        return &find_entries<Dim, Definition>;
      }));
    }
  }

  Medium medium;
  RadialFinder radials = nullptr;
  std::vector<void (*)(const Medium&, const Chunk&, const KeptRadials*, Entries&)> entries;
};

/// One row of a kernel's blocks, and the strengths that it multiplies.
struct Product {
  const double* entries;
  Index block_size;
  int columns;
  const double* strengths;
  Index width;
};

/// sums[w] += the row times the numbers first + w of the strengths, for w < Count.
template <bool Waves, Index Count>
HWY_NOINLINE HWY_FLATTEN void multiply(const Chunk& chunk, const Product& product, Index first,
                                       Pack* sums) {
  // The entries' real and imaginary parts have sums of their own, so that no chain is long.
  constexpr Index kParts = Waves ? 2 : 1;
  std::array<Pack, Count * kParts> own;
#pragma GCC unroll 24
  for (Index w = 0; w < Count * kParts; ++w) own[w] = 0.0;
  for (Index column = 0; column < product.columns; ++column) {
    const double* entry = product.entries + column * kParts * kLanes;
    const double* strength = product.strengths + column * product.width + first;
    for (Index k = chunk.range.size(); k > 0; --k) {
#pragma GCC unroll 24
      for (Index w = 0; w < Count * kParts; ++w)
        own[w % kParts * Count + w / kParts] +=
            load(entry + w % kParts * kLanes) * strength[w / kParts];
      entry += product.block_size * kLanes;
      strength += chunk.size;
    }
  }
#pragma GCC unroll 24
  for (Index w = 0; w < Count; ++w) {
    if constexpr (Waves) own[w] += w % 2 == 0 ? -own[Count + w + 1] : own[Count + w - 1];
    sums[first + w] += own[w];
  }
}

template <bool Waves>
void multiply_all(const Chunk& chunk, const Product& product, Pack* sums) {
  // As many as the registers hold.
  constexpr Index kMost = kLanes < 8 && Waves ? 6 : 12;
  Index first = 0;
  for (; first + kMost <= product.width; first += kMost)
    multiply<Waves, kMost>(chunk, product, first, sums);
  for (; first + 4 <= product.width; first += 4) multiply<Waves, 4>(chunk, product, first, sums);
  for (; first + 2 <= product.width; first += 2) multiply<Waves, 2>(chunk, product, first, sums);
  if (first < product.width) multiply<false, 1>(chunk, product, first, sums);
}

/// Adds factor times the sums of `width` numbers to each lane's target.
void deliver(const Kernel& kernel, Complex factor, const Pack* sums, Index width,
             const Destination& to) {
  const auto add = [&](const Pack& sum, Index w)
                       HWY_ATTR { add_to_targets(sum, to.first + w, to.stride, to.count); };
  for (Index w = 0; w < width; w += kernel.parts()) {
    const ComplexPack sum =
        broadcast(factor) * ComplexPack{sums[w], kernel.complex() ? sums[w + 1] : Pack(0.0)};
    add(sum.re, w);
    if (kernel.complex()) add(sum.im, w + 1);
  }
}

/// Adds each kernel's rows times the strengths, one kernel's sums after the other's.
void add_chunk(const KernelGroup& group, const Stages& stages, const Chunk& chunk, Index width,
               Pack* sums) {
  ChunkRadials<kChunk> kept;
  Entries entries;
  stages.radials(stages.medium, chunk, kept.data());
  for (Index k = 0; k < std::ssize(group.kernels()); ++k) {
    const Kernel& kernel = group.kernels()[k];
    const int columns = kernel.signature.columns;
    stages.entries[k](stages.medium, chunk, kept.data(), entries);
    for (Index row = 0; row < kernel.signature.rows; ++row, sums += width) {
      const Product product{
          &entries.numbers[row * columns * kernel.parts() * kLanes], kernel.block_size(), columns,
          chunk.numbers + kSourceStrengths + k % group.inputs() * columns * width, width};
      (kernel.complex() ? multiply_all<true> : multiply_all<false>)(chunk, product, sums);
    }
  }
}

void scatter_entries(const Kernel& kernel, Complex factor, const double* entries,
                     const EntryLayout& layout, double* first, Index count) {
  for (Index c = 0; c < kernel.components(); ++c, entries += Index{kernel.parts()} * kLanes) {
    const ComplexPack entry =
        broadcast(factor) *
        ComplexPack{load(entries), kernel.complex() ? load(entries + kLanes) : Pack(0.0)};
    double* const to = first + c / kernel.signature.columns * layout.row_stride +
                       c % kernel.signature.columns * layout.column_stride;
    scatter(entry.re, to, layout.target_stride, count);
    if (kernel.complex()) scatter(entry.im, to + 1, layout.target_stride, count);
  }
}

}  // namespace

void block_sums(const KernelGroup& group, const SourceList& sources,
                std::span<const Range> source_ranges, const Targets& targets, Range range,
                double* values) {
  const Stages stages(group);
  const Index width = sources.width;
  const Index rows = group.rows_before(group.outputs());
  std::vector<Pack> sums(rows * group.inputs() * width);
  Chunk chunk;
  for (Index first = range.first; first < range.last; first += kLanes) {
    const Index count = std::min<Index>(kLanes, range.last - first);
    chunk.aim(targets, first, count);
    for (Pack& sum : sums) sum = 0.0;
    chunk.sweep(sources, source_ranges, kChunk,
                [&]() HWY_ATTR { add_chunk(group, stages, chunk, width, sums.data()); });
    const Pack* next = sums.data();
    for (Index k = 0; k < std::ssize(group.kernels()); ++k) {
      const Kernel& kernel = group.kernels()[k];
      const Index place = (first * rows + group.rows_before(k / group.inputs())) * width;
      deliver(kernel, kernel.scale / group.at(0, k % group.inputs()).scale, next,
              kernel.signature.rows * width, {values + place, rows * width, count});
      next += kernel.signature.rows * width;
    }
  }
}

void dense_entries(const KernelGroup& group, const Cloud& sources, std::span<const double> weights,
                   const Targets& targets, Range range, std::span<const EntryLayout> layouts) {
  const Stages stages(group);
  std::array<std::array<Vec3, 2>, kChunk> numbers{};
  ChunkRadials<kChunk> kept;
  Entries entries;
  Chunk chunk;
  chunk.size = kSourceStrengths;
  chunk.numbers = numbers[0][0].data();
  for (Index start = 0; start < sources.size(); start += kChunk) {
    chunk.range = {start, std::min(start + kChunk, sources.size())};
    for (Index k = 0; k < chunk.range.size(); ++k)
      numbers[k] = {sources.points[start + k], sources.normal(start + k)};
    for (Index first = range.first; first < range.last; first += kLanes) {
      const Index count = std::min<Index>(kLanes, range.last - first);
      chunk.aim(targets, first, count);
      stages.radials(stages.medium, chunk, kept.data());
      for (std::size_t n = 0; n < layouts.size(); ++n) {
        const Kernel& kernel = group.kernels()[n];
        const EntryLayout& layout = layouts[n];
        stages.entries[n](stages.medium, chunk, kept.data(), entries);
        for (Index k = 0; k < chunk.range.size(); ++k) {
          scatter_entries(kernel, kernel.scale * weights[start + k],
                          &entries.numbers[k * kernel.block_size() * kLanes], layout,
                          layout.first + (first - range.first) * layout.target_stride +
                              (start + k) * layout.source_stride,
                          count);
        }
      }
    }
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

void add_block_sums(const KernelGroup& group, const SourceList& sources,
                    std::span<const Range> source_ranges, const Targets& targets, Range range,
                    double* values) {
  ZQ_DISPATCH(block_sums)(group, sources, source_ranges, targets, range, values);
}

void write_entries(const KernelGroup& group, const Cloud& sources, std::span<const double> weights,
                   const Targets& targets, Range range, std::span<const EntryLayout> layouts) {
  ZQ_DISPATCH(dense_entries)(group, sources, weights, targets, range, layouts);
}

}  // namespace zq
#endif
