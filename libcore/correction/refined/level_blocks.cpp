#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/refined/level_blocks.cpp"
#include "correction/refined/level_blocks.h"

#include <hwy/foreach_target.h>

#include "kernels/blocks-inl.h"
#include "kernels/even_parts-inl.h"
#include "summation/radials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

HWY_INLINE Pack3 separation(const Vec3& centre, const Tile& tile, Index k) {
  return {centre[0] - load(&tile.point[0][k]), centre[1] - load(&tile.point[1][k]),
          centre[2] - load(&tile.point[2][k])};
}

/// Packs that go through a window together, for the sake of the pipeline.
constexpr Index kGroup = 4;

/// The packs of a tile that reach into a ball, by their first points.
struct PackList {
  std::array<Index, Tile::kPoints / kLanes + kGroup> firsts;
  Index size = 0;

  void add_if(bool reaches, Index first) {
    firsts[size] = first;
    size += reaches ? 1 : 0;
  }
  /// Fills the last group with repeats.
  void pad() {
    for (Index n = 0; size > 0 && n < kGroup; ++n) firsts[size + n] = firsts[size - 1];
  }
};

/// What all kernels make of a tile's points. Those that do not count are put on the ball's edge.
struct alignas(64) Distances {
  Tile::Values square;
  Tile::Values inverse;
  /// The windows times the weight.
  Tile::Values factor;
  PackList packs;
};

/// Writes 1 - W for the listed packs. The larger ball's window also finds the inverse distances.
template <bool Larger>
HWY_INLINE void complement(const WindowedBall& ball, const PackList& packs, Distances& found,
                           Tile::Values& values) {
  const std::vector<double>& series = ball.window->series;
  const double scale = 1 / ball.radius;
  const auto power = static_cast<int>(ball.window->power);
  const double fraction = (ball.window->power - power) / 2;
  for (Index first = 0; first < packs.size; first += kGroup) {
    const Index* const places = &packs.firsts[first];
    // Horner's rule in z^2, for the even and the odd terms.
    std::array<Pack, kGroup> z_squared;
    std::array<Pack, kGroup> even;
    std::array<Pack, kGroup> odd;
#pragma GCC unroll 4
    for (Index n = 0; n < kGroup; ++n) {
      const Pack square = load(&found.square[places[n]]);
      if (Larger) store(inverse_sqrt(square), &found.inverse[places[n]]);
      const Pack z = 1.0 - square * (scale * scale);
      z_squared[n] = z * z;
      even[n] = series[series.size() - 2];
      odd[n] = series.back();
    }
    for (std::size_t k = series.size() - 2; k > 0; k -= 2) {
#pragma GCC unroll 4
      for (Index n = 0; n < kGroup; ++n) {
        even[n] = even[n] * z_squared[n] + series[k - 2];
        odd[n] = odd[n] * z_squared[n] + series[k - 1];
      }
    }
#pragma GCC unroll 4
    for (Index n = 0; n < kGroup; ++n) {
      const Pack t_squared = load(&found.square[places[n]]) * (scale * scale);
      Pack value = (even[n] + (1.0 - t_squared) * odd[n]) * t_squared;
      for (int k = 1; k < power / 2; ++k) value *= t_squared;
      if (power % 2 != 0) value *= t_squared * load(&found.inverse[places[n]]) * ball.radius;
      store(select(t_squared < 1.0, value, 1.0), &values[places[n]]);
    }
  }
  for (Index n = 0; fraction != 0 && n < packs.size; ++n) {
    const Pack t_squared = load(&found.square[packs.firsts[n]]) * (scale * scale);
    double* const value = &values[packs.firsts[n]];
    store(load(value) * select(t_squared < 1.0, pow(t_squared, fraction), 1.0), value);
  }
}

HWY_NOINLINE HWY_FLATTEN void measure(const LevelPass& pass, const Tile& tile, const Vec3& centre,
                                      Distances& found) {
  const bool first_level = pass.outer.window == nullptr;
  const WindowedBall& larger = first_level ? pass.inner : pass.outer;
  const double edge = larger.radius * larger.radius;
  const double inner_edge = first_level ? 0 : pass.inner.radius * pass.inner.radius;
  const bool holed = pass.hole.tile == &tile;
  const double target = holed && pass.hole_is_target ? pass.hole.k : -1;
  alignas(64) Tile::Values outer;
  alignas(64) Tile::Values inner;
  PackList inner_packs;
  for (Index k = 0; k < Tile::kPoints; k += kLanes) {
    const Pack3 d = separation(centre, tile, k);
    Pack square = dot(d, d);
    found.packs.add_if(any(square < edge), k);
    inner_packs.add_if(any(square < inner_edge), k);
    if (target >= 0) square = select(equal(count_from(k), target), edge, square);
    store(hn::Min(square.v, Pack(edge).v), &found.square[k]);
    store(1.0, &inner[k]);
  }
  found.packs.pad();
  inner_packs.pad();
  complement<true>(larger, found.packs, found, outer);
  if (inner_packs.size > 0) complement<false>(pass.inner, inner_packs, found, inner);
  for (const Index k : std::span(found.packs.firsts).first(found.packs.size)) {
    Pack factor = load(&inner[k]) - load(&outer[k]);
    if (first_level) factor = -factor;
    if (first_level && holed && target < 0)
      factor = select(equal(count_from(k), pass.hole.k), load(&outer[k]), factor);
    // A point on the edge may round to inside it.
    store(select(load(&found.square[k]) < edge, factor * load(&tile.weight[k]), 0.0),
          &found.factor[k]);
  }
}

/// For a pass without windows.
HWY_NOINLINE HWY_FLATTEN void measure_whole(const LevelPass& pass, const Tile& tile,
                                            const Vec3& centre, Distances& found) {
  const double edge = pass.outer.radius * pass.outer.radius;
  const double hole = pass.hole.tile == &tile ? pass.hole.k : -1;
  for (Index k = 0; k < Tile::kPoints; k += kLanes) {
    const Pack3 d = separation(centre, tile, k);
    const Pack square =
        select(equal(count_from(k), hole), edge, hn::Min(dot(d, d).v, Pack(edge).v));
    found.packs.add_if(any(square < edge), k);
    store(square, &found.square[k]);
    store(inverse_sqrt(square), &found.inverse[k]);
    store(select(square < edge, pass.whole * load(&tile.weight[k]), 0.0), &found.factor[k]);
  }
}

/// The odd parts i sin(k r) / r and i (sin(k r) - k r cos(k r)) / r^3, which are smooth.
std::array<Complex, 2> odd_parts(Complex k, double r) {
  const Complex x = k * r;
  std::array<Complex, 2> parts{};
  if (std::abs(x) > 1) {
    parts = {std::sin(x) / x, (std::sin(x) - x * std::cos(x)) / (x * x * x)};
  } else {
    Complex term = 1;
    for (int n = 0; n < 10; ++n) {
      parts = {parts[0] + term, parts[1] + term / (2.0 * n + 3)};
      term *= -x * x / ((2.0 * n + 2) * (2 * n + 3));
    }
  }
  return {Complex(0, 1) * k * parts[0], Complex(0, 1) * k * k * k * parts[1]};
}

template <class Common, class Factor>
HWY_INLINE auto times(const Common& common, const Factor& factor) {
  if constexpr (std::is_same_v<Factor, One>) {
    return common;
  } else {
    return common * factor;
  }
}

template <int Dim, class Definition>
class LevelBlocks {
 public:
  HWY_FLATTEN static void run(const KernelGroup& group, const LevelPass& pass, const Tile& tile,
                              double* blocks) {
    const Medium medium(group);
    const Vec3 centre = pass.spot.from(tile);
    const Pack3 nx{pass.normal[0], pass.normal[1], pass.normal[2]};
    Distances found;
    const bool whole = pass.whole != 0;
    (whole ? measure_whole : measure)(pass, tile, centre, found);
    const bool smooth_part =
        kSplit && !whole && pass.hole.tile == &tile && pass.outer.window == nullptr;
    const std::array<Complex, 2> odd =
        smooth_part ? odd_parts(medium.wavenumber, pass.spot.distance_to(pass.hole))
                    : std::array<Complex, 2>{};
    const Complex scale = group.first().scale;
    for (Index k = 0; k < kComponents * (kWaves ? 2 : 1) * Tile::kPoints; k += kLanes)
      store(0.0, blocks + k);
    for (const Index k : std::span(found.packs.firsts).first(found.packs.size)) {
      Distance distance(separation(centre, tile, k), Dim);
      distance.r_squared = load(&found.square[k]);
      distance.inverse = load(&found.inverse[k]);
      auto [green, slope] = radial_parts(medium, distance, load(&found.factor[k]), whole);
      if constexpr (kSplit) {
        if (smooth_part) {
          const Pack weight = select(equal(count_from(k), pass.hole.k), load(&tile.weight[k]), 0.0);
          green += weight * broadcast(odd[0]);
          slope += weight * broadcast(odd[1]);
        }
      }
      const Pack3 ny{load(&tile.normal[0][k]), load(&tile.normal[1][k]), load(&tile.normal[2][k])};
      write(make_pair<Dim>(distance.d, nx, ny), medium, constant(scale) * green,
            constant(scale) * slope, distance.inverse * distance.inverse, blocks + k);
    }
  }

 private:
  static constexpr Signature kSignature = Definition::kSignature;
  static constexpr bool kWaves = has_waves(kSignature.pde);
  static constexpr bool kSplit = kWaves && Dim == 3;
  static constexpr Index kComponents = Index{kSignature.rows} * kSignature.columns;
  using Value = std::conditional_t<kWaves, ComplexPack, Pack>;

  static Value constant(Complex value) {
    if constexpr (kWaves) {
      return broadcast(value);
    } else {
      return value.real();
    }
  }

  static std::array<Value, 2> radial_parts(const Medium& medium, const Distance& distance,
                                           const Pack& factor, bool whole) {
    if constexpr (kSplit) {
      if (!whole) {
        const EvenParts even = even_parts(medium.wavenumber, distance.r_squared * distance.inverse);
        const Pack common = factor * distance.inverse;
        return {common * even.green, (common * distance.inverse * distance.inverse) * even.slope};
      }
    }
    const auto radial = radials<Dim, kSignature.pde>(medium, distance);
    return {factor * times(radial.common, radial.green),
            factor * times(radial.common, radial.slope)};
  }

  static void write(const Pair<Pack>& pair, const Medium& medium, const Value& green,
                    const Value& slope, const Pack& inverse_square, double* to) {
    std::array<Value, kComponents> block;
    kernels::unrolled<Definition::kTerms.size()>([&](auto k) HWY_ATTR {
      constexpr Term kTerm = Definition::kTerms[k()];
      Value factor = Pack(kTerm.constant) * (kTerm.radial == Radial::slope ? slope : green);
      if (kTerm.radial == Radial::scaled_green)
        factor = constant(medium.wavenumber_squared) * factor;
      for (int n = 0; n < kTerm.inverse_squares; ++n) factor = inverse_square * factor;
      std::array<Pack, kComponents> numerators;
      kernels::term_numerators<Definition, k()>(pair, numerators.data());
#pragma GCC unroll 9
      for (Index c = 0; c < kComponents; ++c)
        block[c] = k() == 0 ? numerators[c] * factor : block[c] + numerators[c] * factor;
    });
    if constexpr (kSignature.tangential) drop_normal_part(block.data(), kSignature.rows, pair.ny);
#pragma GCC unroll 9
    for (Index c = 0; c < kComponents; ++c) {
      if constexpr (kWaves) {
        store(block[c].re, to + 2 * c * Tile::kPoints);
        store(block[c].im, to + (2 * c + 1) * Tile::kPoints);
      } else {
        store(block[c], to + c * Tile::kPoints);
      }
    }
  }
};

template <int Dim>
LevelRoutine routine_in(const Kernel& kernel) {
  LevelRoutine routine = nullptr;
  kernels::visit<Dim>(kernel.index, [&]<class Definition>(Definition) {
    routine = LevelBlocks<Dim, Definition>::run;
  });
  return routine;
}

}  // namespace

LevelRoutine find_level_routine(const Kernel& kernel) {
  return kernel.dimension == 2 ? routine_in<2>(kernel) : routine_in<3>(kernel);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

HWY_EXPORT(find_level_routine);

LevelRoutine level_routine(const Kernel& kernel) { return ZQ_DISPATCH(find_level_routine)(kernel); }

}  // namespace zq
#endif
