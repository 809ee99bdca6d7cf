// Multipole expansions of charges and dipoles, and the values and gradients of local ones.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/fmm/expansions.cpp"
#include "summation/fmm/expansions.h"

#include <hwy/foreach_target.h>

#include "summation/fmm/regular_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

/// A charge and a dipole, or a potential and its gradient.
struct JetPack {
  Pack value;
  Pack3 vector;
};

template <int Planes>
using Jets = std::array<JetPack, Planes>;

template <int Planes>
Jets<Planes> zero_jets() {
  Jets<Planes> jets;
#pragma GCC unroll 4
  for (int p = 0; p < Planes; ++p) jets[p] = {0.0, {0.0, 0.0, 0.0}};
  return jets;
}

/// `count` sources from `first` on, with dipoles in units of the edge; 0 in the lanes beyond.
template <int Planes, bool Dipoles>
Jets<Planes> source_jets(const PlaneView& sources, Index first, Index count, double edge) {
  Jets<Planes> jets = zero_jets<Planes>();
  const Mask held = count_from(0) < static_cast<double>(count);
  for (int p = 0; p < Planes; ++p) {
    jets[p].value = select(held, load(sources.list(p, 0) + first, count), 0.0);
    for (int c = 0; Dipoles && c < 3; ++c)
      jets[p].vector[c] = select(held, load(sources.list(p, c + 1) + first, count) / edge, 0.0);
  }
  return jets;
}

HWY_INLINE Pack3 in_frame(const ExpansionFrame& frame, const Pack3& point) {
  return (1 / frame.edge) * (point - Pack3{frame.centre[0], frame.centre[1], frame.centre[2]});
}

HWY_INLINE void add_lanes(const Pack& more, double* sums, Index count) {
  const Lanes values = lanes(more);
  for (Index lane = 0; lane < count; ++lane) sums[lane] += values[lane];
}

/// The radial factors f_n of a point, and the product rule that they bring. Without waves they
/// are 1.
template <int Planes>
class RadialFactors {
 public:
  void start(Complex k, const Pack3& x, int degree) {
    k_ = k;
    x_ = x;
    if (Planes == 2) smooth_factors(k, dot(x, x), degree, f_.data());
  }

  /// The charge and dipole that act on the solid harmonic as `jets` act on f_n times it.
  [[nodiscard]] decltype(auto) for_sources(const Jets<Planes>& jets, int n) const {
    if constexpr (Planes == 2) {
      Jets<Planes> result = scaled(jets, n);
      const ComplexPack extra =
          slope(n) * ComplexPack{dot(x_, jets[0].vector), dot(x_, jets[1].vector)};
      result[0].value += extra.re;
      result[1].value += extra.im;
      return result;
    } else {
      return jets;
    }
  }

  /// The value and gradient of f_n times a harmonic function, given those of the latter.
  [[nodiscard]] decltype(auto) for_targets(const Jets<Planes>& jets, int n) const {
    if constexpr (Planes == 2) {
      Jets<Planes> result = scaled(jets, n);
      const ComplexPack extra = slope(n) * ComplexPack{jets[0].value, jets[1].value};
#pragma GCC unroll 3
      for (int c = 0; c < 3; ++c) {
        result[0].vector[c] += x_[c] * extra.re;
        result[1].vector[c] += x_[c] * extra.im;
      }
      return result;
    } else {
      return jets;
    }
  }

 private:
  [[nodiscard]] ComplexPack slope(int n) const {
    return broadcast(-k_ * k_ / (2.0 * n + 3)) * f_[n + 1];
  }

  [[nodiscard]] Jets<2> scaled(const Jets<2>& jets, int n) const {
    Jets<2> result;
    result[0].value = f_[n].re * jets[0].value - f_[n].im * jets[1].value;
    result[1].value = f_[n].re * jets[1].value + f_[n].im * jets[0].value;
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      result[0].vector[c] = f_[n].re * jets[0].vector[c] - f_[n].im * jets[1].vector[c];
      result[1].vector[c] = f_[n].re * jets[1].vector[c] + f_[n].im * jets[0].vector[c];
    }
    return result;
  }

  std::array<ComplexPack, Planes == 2 ? kHighestDegree + 2 : 1> f_;
  Pack3 x_;
  Complex k_;
};

using Gradient = std::array<ComplexPack, 3>;

/// sqrt 2 where m > 0.
double basis_scale(Index place, Index n) { return place == n * n ? 1 : std::numbers::sqrt2; }

template <int Planes, bool Dipoles>
HWY_FLATTEN void form(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
                      Range range, double* expansion) {
  thread_local std::vector<ComplexPack> sums;
  sums.assign(Index{frame.degree + 1} * (frame.degree + 2) / 2 * Planes, {0.0, 0.0});
  SolidHarmonics harmonics;
  RadialFactors<Planes> radial;
  for (Index first = range.first; first < range.last; first += kLanes) {
    const Index count = std::min<Index>(kLanes, range.last - first);
    const Jets<Planes> jets = source_jets<Planes, Dipoles>(sources, first, count, frame.edge);
    const Pack3 x = in_frame(frame, load(points, first, count));
    harmonics.start(x);
    radial.start(frame.wavenumber * frame.edge, x, frame.degree);
    ComplexPack* next = sums.data();
    for (const JetPack& jet : radial.for_sources(jets, 0)) next++->re += jet.value;
    for (int n = 1; n <= frame.degree; ++n) {
      const Jets<Planes>& weights = radial.for_sources(jets, n);
      harmonics.advance([&](int, const ComplexPack& value, const Gradient& gradient) HWY_ATTR {
#pragma GCC unroll 4
        for (int p = 0; p < Planes; ++p) {
          ComplexPack sum = *next + weights[p].value * value;
          if (Dipoles) {
            sum = sum + weights[p].vector[0] * gradient[0] + weights[p].vector[1] * gradient[1] +
                  weights[p].vector[2] * gradient[2];
          }
          *next++ = sum;
        }
      });
    }
  }

  const ComplexPack* next = sums.data();
  for (Index n = 0; n <= frame.degree; ++n) {
    for (Index place = n * n; place <= n * n + n; ++place) {
      for (int p = 0; p < Planes; ++p, ++next) {
        const double scale = basis_scale(place, n) / frame.edge;
        expansion[place * Planes + p] = scale * sum_of_lanes(next->re);
        if (place > n * n) expansion[(place + n) * Planes + p] = scale * sum_of_lanes(next->im);
      }
    }
  }
}

/// The potentials and their gradients, in units of the edge, at x.
template <int Planes, bool Gradients>
HWY_INLINE Jets<Planes> local_jets(Complex k, const Pack3& x, int degree, const double* expansion) {
  SolidHarmonics harmonics;
  RadialFactors<Planes> radial;
  harmonics.start(x);
  radial.start(k, x, degree);
  Jets<Planes> total = zero_jets<Planes>();
  for (int p = 0; p < Planes; ++p) total[p].value = expansion[p];
  if constexpr (Planes == 2) total = radial.for_targets(total, 0);
  for (int n = 1; n <= degree; ++n) {
    Jets<Planes> part = zero_jets<Planes>();
    const double* const cosines = expansion + Index{n} * n * Planes;
    const double* const sines = cosines + Index{n} * Planes;
    // At m = 0 the imaginary parts vanish, so whatever stands in the sine's place adds nothing.
    harmonics.advance([&](int m, const ComplexPack& value, const Gradient& gradient) HWY_ATTR {
#pragma GCC unroll 4
      for (int p = 0; p < Planes; ++p) {
        const Pack cosine = cosines[m * Planes + p];
        const Pack sine = sines[m * Planes + p];
        part[p].value = part[p].value + cosine * value.re + sine * value.im;
#pragma GCC unroll 3
        for (int c = 0; c < (Gradients ? 3 : 0); ++c)
          part[p].vector[c] = part[p].vector[c] + cosine * gradient[c].re + sine * gradient[c].im;
      }
    });
    const Jets<Planes>& term = radial.for_targets(part, n);
#pragma GCC unroll 4
    for (int p = 0; p < Planes; ++p) {
      total[p].value += term[p].value;
#pragma GCC unroll 3
      for (int c = 0; c < (Gradients ? 3 : 0); ++c) total[p].vector[c] += term[p].vector[c];
    }
  }
  return total;
}

template <int Planes, bool Gradients>
HWY_FLATTEN void evaluate(const ExpansionFrame& frame, const double* expansion,
                          const Vectors& points, Range range, const PlaneView& fields) {
  std::vector<double> scaled(expansion, expansion + expansion_size(frame.degree) * Planes);
  for (Index n = 1; n <= frame.degree; ++n) {
    for (Index k = (n * n + 1) * Planes; k < (n + 1) * (n + 1) * Planes; ++k)
      scaled[k] *= std::numbers::sqrt2;
  }
  for (Index first = range.first; first < range.last; first += kLanes) {
    const Index count = std::min<Index>(kLanes, range.last - first);
    const Jets<Planes> jets = local_jets<Planes, Gradients>(
        frame.wavenumber * frame.edge, in_frame(frame, load(points, first, count)), frame.degree,
        scaled.data());
    for (int p = 0; p < Planes; ++p) {
      add_lanes(jets[p].value, fields.list(p, 0) + first, count);
      for (int c = 0; Gradients && c < 3; ++c)
        add_lanes(jets[p].vector[c] / frame.edge, fields.list(p, c + 1) + first, count);
    }
  }
}

}  // namespace

void form_any(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
              Range range, double* expansion) {
  with_planes(sources.planes, [&](auto planes) {
    const auto routine = sources.vectors ? form<planes(), true> : form<planes(), false>;
    routine(frame, points, sources, range, expansion);
  });
}

void evaluate_any(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
                  Range range, const PlaneView& fields) {
  with_planes(fields.planes, [&](auto planes) {
    const auto routine = fields.vectors ? evaluate<planes(), true> : evaluate<planes(), false>;
    routine(frame, expansion, points, range, fields);
  });
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

void form_multipole(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
                    Range range, double* expansion) {
  ZQ_DISPATCH(form_any)(frame, points, sources, range, expansion);
}

void evaluate_local(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
                    Range range, const PlaneView& fields) {
  ZQ_DISPATCH(evaluate_any)(frame, expansion, points, range, fields);
}

}  // namespace zq
#endif
