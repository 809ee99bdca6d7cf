// The direct sum of one column, with one target in each lane. It applies each term to the strength
// without forming the kernel's block, which is up to twice as quick as summation/block_sum.cpp.
#if defined(ZQ_DIRECT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ZQ_DIRECT_INL_H
#undef ZQ_DIRECT_INL_H
#else
#define ZQ_DIRECT_INL_H
#endif

#include "kernels/list.h"
#include "summation/radials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {

template <int Dim, class First, class... Others>
class DirectSum {
 public:
  HWY_FLATTEN static void run(const KernelGroup& group, const SourceList& list,
                              std::span<const Range> source_ranges, const Targets& targets,
                              Range range, double* values) {
    const Medium medium(group);
    const double* const sources = list.numbers.data();
    for (Index first = range.first; first < range.last; first += kLanes) {
      const Index count = std::min<Index>(kLanes, range.last - first);
      Target target{
          load(targets.cloud.points, first, count),
          {0.0, 0.0, 0.0},
          targets.punctures.empty() ? Pack(-1.0) : load(&targets.punctures[first], count)};
      if (kSignature.target_normal) target.normal = load(targets.cloud.normals, first, count);
      const Range punctured{static_cast<Index>(least_lane(target.puncture)),
                            static_cast<Index>(largest_lane(target.puncture)) + 1};
      Sums sums = zeros();
      for (const Range part : source_ranges) {
        if (part.last <= punctured.first || part.first >= punctured.last) {
          add_range<false>(medium, sources, part, target, sums);
        } else {
          add_range<true>(medium, sources, part, target, sums);
        }
      }
      std::array<double, Index{kLanes} * kRows * kParts> results;
      for (int i = 0; i < kRows; ++i) write(sums[i], &results[i * kParts]);
      for (Index k = 0; k < count * kRows * kParts; ++k)
        values[first * kRows * kParts + k] += results[k];
    }
  }

 private:
  static constexpr Signature kSignature = First::kSignature;
  static constexpr int kRows = kSignature.rows;
  static constexpr Index kParts = has_waves(kSignature.pde) ? 2 : 1;
  static constexpr Index kStrengthSize = kSignature.columns * kParts;
  static constexpr Index kSourceSize = kSourceStrengths + (1 + sizeof...(Others)) * kStrengthSize;
  using Value = std::conditional_t<kParts == 2, ComplexPack, Pack>;
  using Sums = std::array<Value, kRows>;

  struct Target {
    Pack3 point;
    Pack3 normal;
    Pack puncture;
  };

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

  static void write(const Value& value, double* to) {
    if constexpr (kParts == 2) {
      scatter(value.re, to, kRows * kParts, kLanes);
      scatter(value.im, to + 1, kRows * kParts, kLanes);
    } else {
      scatter(value, to, kRows, kLanes);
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

  /// Adds the terms with the radial function R, applied to the strength, without that function.
  template <class Definition, Radial R>
  static void add_terms(const Pair<Pack>& pair, const Pack& inverse_square, const double* strength,
                        Sums& sums) {
    kernels::unrolled<Definition::kTerms.size()>([&](auto k) HWY_ATTR {
      constexpr Term kTerm = Definition::kTerms[k()];
      if constexpr (kTerm.radial == R) {
        const Pack factor = kTerm.constant * (kTerm.inverse_squares > 0 ? inverse_square : 1.0) *
                            (kTerm.inverse_squares > 1 ? inverse_square : 1.0);
        static_assert(kTerm.inverse_squares <= 2);
#pragma GCC unroll 3
        for (int i = 0; i < kRows; ++i) {
          Value row = zeros()[0];
#pragma GCC unroll 3
          for (int j = 0; j < kSignature.columns; ++j) {
            add_product(row, Definition::template numerator<k()>(pair, i, j),
                        read(strength + j * kParts));
          }
          add_product(sums[i], factor, row);
        }
      }
    });
  }

  /// Adds the radial factor times all kernels' terms with that radial function.
  template <Radial R, class Factor>
  static void add_radial(const Factor& factor, const Pair<Pack>& pair, const Pack& inverse_square,
                         const double* source, Sums& sums) {
    if constexpr (kUses<R>) {
      Sums terms = zeros();
      const double* strength = source + kSourceStrengths;
      add_terms<First, R>(pair, inverse_square, strength, terms);
      (add_terms<Others, R>(pair, inverse_square, strength += kStrengthSize, terms), ...);
#pragma GCC unroll 3
      for (int i = 0; i < kRows; ++i) add_product(sums[i], factor, terms[i]);
    }
  }

  static Value unless(Mask dropped, const Value& kept, const Value& value) {
    if constexpr (kParts == 2) {
      return {select(dropped, kept.re, value.re), select(dropped, kept.im, value.im)};
    } else {
      return select(dropped, kept, value);
    }
  }

  template <bool Punctured>
  static void add_range(const Medium& medium, const double* sources, Range part,
                        const Target& target, Sums& total) {
    Sums sums = zeros();
    const auto separation = [&](Index j) HWY_ATTR {
      const double* const source = sources + std::min(j, part.last - 1) * kSourceSize;
      return target.point - Pack3{source[0], source[1], source[2]};
    };
    // The distances run one source ahead, so that their long chain overlaps the rest.
    Distance ahead(separation(part.first), Dim);
    for (Index j = part.first; j < part.last; ++j) {
      const double* const source = sources + j * kSourceSize;
      const double* const normal = source + kSourceNormal;
      const Distance distance = ahead;
      ahead = Distance(separation(j + 1), Dim);
      const Pair<Pack> pair =
          make_pair<Dim>(distance.d, target.normal, Pack3{normal[0], normal[1], normal[2]});
      const auto radial = radials<Dim, kSignature.pde>(medium, distance);
      Sums terms = zeros();
      add_radial<Radial::power>(One(), pair, radial.inverse_square, source, terms);
      add_radial<Radial::green>(radial.green, pair, radial.inverse_square, source, terms);
      add_radial<Radial::slope>(radial.slope, pair, radial.inverse_square, source, terms);
      if constexpr (kUses<Radial::scaled_green>) {
        add_radial<Radial::scaled_green>(radial.green * broadcast(medium.wavenumber_squared), pair,
                                         radial.inverse_square, source, terms);
      }
#pragma GCC unroll 3
      for (int i = 0; i < kRows; ++i) {
        Value sum = sums[i];
        add_product(sum, radial.common, terms[i]);
        sums[i] =
            Punctured ? unless(equal(target.puncture, static_cast<double>(j)), sums[i], sum) : sum;
      }
    }
#pragma GCC unroll 3
    for (int i = 0; i < kRows; ++i) total[i] += sums[i];
  }
};

/// Whether two kernels are a single and a double layer with the same kind of result.
template <class Single, class Double>
constexpr bool fusable() {
  constexpr Signature kSingle = Single::kSignature;
  constexpr Signature kDouble = Double::kSignature;
  return kSingle.pde == kDouble.pde && kSingle.rows == kDouble.rows &&
         kSingle.columns == kDouble.columns && kSingle.target_normal == kDouble.target_normal &&
         !kSingle.source_normal && kDouble.source_normal;
}

/// The routine for a group, or null if it has none of its own.
template <int Dim>
DirectRoutine direct_routine(const std::vector<Kernel>& group) {
  DirectRoutine routine = nullptr;
  kernels::visit<Dim>(group.front().index, [&]<class Single>(Single) {
    if (group.size() == 1) routine = DirectSum<Dim, Single>::run;
    kernels::visit<Dim>(group.back().index, [&]<class Double>(Double) {
      if constexpr (fusable<Single, Double>()) {
        if (group.size() == 2) routine = DirectSum<Dim, Single, Double>::run;
      }
    });
  });
  return routine;
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
