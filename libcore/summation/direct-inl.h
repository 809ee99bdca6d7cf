// The direct sum of one column and one output over a chunk. It applies each term to the strength
// without forming the kernel's block, as summation/block_sum.cpp does for many columns.
#if defined(ZQ_DIRECT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_DIRECT_INL_H
#undef ZQ_DIRECT_INL_H
#else
#define ZQ_DIRECT_INL_H
#endif

#include "kernels/list.h"
#include "summation/chunk_radials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

/// One column of a chunk's strengths, for the kernels of one output.
struct Strengths {
  /// Those of the first source.
  const double* first;
  /// From one component to the next.
  Index stride;
};

/// The numerator of term K without its factors d_i d_j, if it has them.
template <class Definition, int K, class T>
ZQ_GENERIC T beside_dyad(const Pair<T>& pair) {
  const Pair<T> unit{{1.0, 1.0, 1.0}, pair.nx, pair.ny, pair.d_nx, pair.d_ny};
  return Definition::template numerator<K>(unit, 0, 0);
}

/// Whether the numerators of term K are d_i d_j times one number, as a stresslet's are. It tries
/// them on distinct primes, where different monomials differ.
template <class Definition, int K>
consteval bool is_dyad() {
  constexpr Pair<double> kPrimes{{2, 3, 5}, {7, 11, 13}, {17, 19, 23}, 29, 31};
  constexpr int kRows = Definition::kSignature.rows;
  if constexpr (kRows == 1 || kRows != Definition::kSignature.columns) return false;
  bool dyad = true;
  for (int c = 0; c < kRows * kRows; ++c) {
    dyad &= Definition::template numerator<K>(kPrimes, c / kRows, c % kRows) ==
            kPrimes.d[c / kRows] * kPrimes.d[c % kRows] * beside_dyad<Definition, K>(kPrimes);
  }
  return dyad;
}

template <int Dim, class First, class... Others>
class DirectSum {
  static_assert(sizeof...(Others) <= 1);

 public:
  /// Adds to a pack for each component and part.
  HWY_FLATTEN static void run(const Medium& medium, const Chunk& chunk, const KeptRadials* kept,
                              Strengths strengths, Pack* totals) {
    Sums sums = zeros();
    if constexpr (keeps_radials(Dim, kSignature.pde)) {
      for (Index k = 0; k < chunk.range.size(); ++k, strengths.first += chunk.size) {
        add_source(medium, chunk.pair<Dim>(k, chunk.separation(k)),
                   restored_radials<Dim, kSignature.pde>(medium, kept[k]), strengths, sums);
      }
    } else if (chunk.may_be_punctured()) {
      add_sources<true>(medium, chunk, strengths, sums);
    } else {
      add_sources<false>(medium, chunk, strengths, sums);
    }
#pragma GCC unroll 3
    for (Index i = 0; i < kRows; ++i) {
      if constexpr (kParts == 2) {
        totals[2 * i] += sums[i].re;
        totals[2 * i + 1] += sums[i].im;
      } else {
        totals[i] += sums[i];
      }
    }
  }

 private:
  static constexpr Signature kSignature = First::kSignature;
  static constexpr int kRows = kSignature.rows;
  static constexpr Index kParts = has_waves(kSignature.pde) ? 2 : 1;
  using Value = std::conditional_t<kParts == 2, ComplexPack, Pack>;
  using Sums = std::array<Value, kRows>;

  template <class Definition>
  static constexpr bool has_term(Radial radial) {
    return std::any_of(Definition::kTerms.begin(), Definition::kTerms.end(),
                       [&](const Term& term) { return term.radial == radial; });
  }
  template <Radial R>
  static constexpr bool kUses = (has_term<First>(R) || ... || has_term<Others>(R));

  static Value read(const double* from) {
    if constexpr (kParts == 2) {
      return {from[0], from[1]};
    } else {
      return from[0];
    }
  }

  /// Negative zeros: adding to them changes nothing, so the compiler drops the first addition.
  static Sums zeros() {
    constexpr std::array kZero{-0.0, -0.0};
    Sums sums;
#pragma GCC unroll 3
    for (int i = 0; i < kRows; ++i) sums[i] = read(kZero.data());
    return sums;
  }

  /// Adds factor d (d . strength).
  HWY_INLINE static void add_dyad(const Pack& factor, const Pack3& d, Strengths strength,
                                  Sums& sums) {
    Value along = zeros()[0];
#pragma GCC unroll 3
    for (int j = 0; j < kSignature.columns; ++j)
      add_product(along, d[j], read(strength.first + j * strength.stride));
    along = factor * along;
#pragma GCC unroll 3
    for (int i = 0; i < kRows; ++i) add_product(sums[i], d[i], along);
  }

  /// Adds the terms with the radial function R, applied to the strength, with `scale` in its place.
  template <class Definition, Radial R, int K = 0, class Scale>
  HWY_INLINE static void add_terms(const Medium& medium, const Scale& scale, const Pair<Pack>& pair,
                                   const Pack& inverse_square, Strengths strength, Sums& sums) {
    constexpr Term kTerm = Definition::kTerms[K];
    if constexpr (kTerm.radial == R) {
      static_assert(kTerm.inverse_squares <= 2);
      const Pack factor = scale * (kTerm.constant_at(medium.poisson) *
                                   (kTerm.inverse_squares > 0 ? inverse_square : 1.0) *
                                   (kTerm.inverse_squares > 1 ? inverse_square : 1.0));
      if constexpr (is_dyad<Definition, K>()) {
        add_dyad(factor * beside_dyad<Definition, K>(pair), pair.d, strength, sums);
      } else {
#pragma GCC unroll 3
        for (int i = 0; i < kRows; ++i) {
          Value row = zeros()[0];
#pragma GCC unroll 3
          for (int j = 0; j < kSignature.columns; ++j) {
            add_product(row, Definition::template numerator<K>(pair, i, j),
                        read(strength.first + j * strength.stride));
          }
          add_product(sums[i], factor, row);
        }
      }
    }
    if constexpr (K + 1 < Definition::kTerms.size())
      add_terms<Definition, R, K + 1>(medium, scale, pair, inverse_square, strength, sums);
  }

  /// Adds the radial factor times all kernels' terms with that radial function.
  template <Radial R, class Factor>
  HWY_INLINE static void add_radial(const Medium& medium, const Factor& factor,
                                    const Pair<Pack>& pair, const Pack& inverse_square,
                                    Strengths strength, Sums& sums) {
    if constexpr (kUses<R>) {
      const auto add = [&](const auto& scale, Sums& to) HWY_ATTR __attribute__((always_inline)) {
        add_terms<First, R>(medium, scale, pair, inverse_square, strength, to);
        strength.first += kSignature.columns * strength.stride;
        (add_terms<Others, R>(medium, scale, pair, inverse_square, strength, to), ...);
      };
      // A real factor costs less once in each term than in each row.
      if constexpr (kParts == 1) {
        add(factor, sums);
      } else {
        Sums terms = zeros();
        add(One(), terms);
#pragma GCC unroll 3
        for (int i = 0; i < kRows; ++i) add_product(sums[i], factor, terms[i]);
      }
    }
  }

  template <class Radials>
  HWY_INLINE static void add_source(const Medium& medium, const Pair<Pack>& pair,
                                    const Radials& radial, Strengths strength, Sums& sums) {
    // Likewise the common factor goes into each real function, but multiplies complex terms once.
    const auto add = [&](const auto& common, Sums& to) HWY_ATTR __attribute__((always_inline)) {
      const Pack& inverse_square = radial.inverse_square;
      add_radial<Radial::power>(medium, product_of(common, radial.green), pair, inverse_square,
                                strength, to);
      add_radial<Radial::green>(medium, product_of(common, radial.green), pair, inverse_square,
                                strength, to);
      add_radial<Radial::slope>(medium, product_of(common, radial.slope), pair, inverse_square,
                                strength, to);
      if constexpr (kUses<Radial::scaled_green>) {
        add_radial<Radial::scaled_green>(medium,
                                         radial.green * broadcast(medium.wavenumber_squared), pair,
                                         inverse_square, strength, to);
      }
    };
    Sums terms = zeros();
    if constexpr (kParts == 1) {
      add(radial.common, terms);
#pragma GCC unroll 3
      for (int i = 0; i < kRows; ++i) sums[i] += terms[i];
    } else {
      add(One(), terms);
#pragma GCC unroll 3
      for (int i = 0; i < kRows; ++i) add_product(sums[i], radial.common, terms[i]);
    }
  }

  template <bool Punctured>
  HWY_INLINE static void add_sources(const Medium& medium, const Chunk& chunk, Strengths strengths,
                                     Sums& sums) {
    const Index count = chunk.range.size();
    // 1 / r runs one source ahead, so that its long chain overlaps the rest.
    Pack ahead = Distance(chunk.separation(0), Dim).inverse.v;
    for (Index k = 0; k < count; ++k, strengths.first += chunk.size) {
      const Pack inverse = Punctured ? select(chunk.dropped(k), 0.0, ahead).v : ahead.v;
      ahead.v = Distance(chunk.separation(std::min(k + 1, count - 1)), Dim).inverse.v;
      add_source(medium, chunk.pair<Dim>(k, chunk.separation(k)), harmonic_radials(inverse),
                 strengths, sums);
    }
  }
};

using DirectRoutine = void (*)(const Medium&, const Chunk&, const KeptRadials*, Strengths, Pack*);

/// Whether two kernels are a single and a double layer with the same kind of result.
constexpr bool fusable(const Signature& single, const Signature& dual) {
  return single.pde == dual.pde && single.rows == dual.rows && single.columns == dual.columns &&
         single.target_normal == dual.target_normal && !single.source_normal && dual.source_normal;
}

template <int Dim, class Single, class Double>
inline constexpr DirectRoutine kFusedRoutine = nullptr;
template <int Dim, class Single, class Double>
requires(fusable(Single::kSignature, Double::kSignature)) inline constexpr DirectRoutine
    kFusedRoutine<Dim, Single, Double> = DirectSum<Dim, Single, Double>::run;

/// The routines of one kernel: alone, and followed by each kernel of the list.
template <int Dim, class First, class... All>
constexpr auto routines_from(kernels::Types<All...>) {
  return std::array{&DirectSum<Dim, First>::run, kFusedRoutine<Dim, First, All>...};
}

/// The routine for the one or two kernels of an output, or null if they have none.
template <int Dim>
DirectRoutine direct_routine(std::span<const Kernel> group) {
  const auto routines = kernels::look_up<Dim>(group.front().index, []<class First>(First) {
    return routines_from<Dim, First>(kernels::List<Dim>());
  });
  return routines[group.size() == 1 ? 0 : 1 + group.back().index];
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
