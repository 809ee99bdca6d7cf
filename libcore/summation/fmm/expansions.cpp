// Every kernel with a fast sum is made of the potentials of charges and dipoles, and of their
// gradients. A Stokes flow takes four harmonic ones (Tornberg and Greengard):
//   u = psi - sum over j of x_j grad psi_j + grad psi_4.
// Biot-Savart's field is the curl of the first three.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/fmm/expansions.cpp"
#include "summation/fmm/expansions.h"

#include <hwy/foreach_target.h>

#include "summation/fmm/regular_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

/// A charge and a dipole, or a potential and its gradient.
struct Jet {
  Pack value;
  Pack3 vector;
};

template <int Planes>
using Jets = std::array<Jet, Planes>;

template <int Planes>
Jets<Planes> zero_jets() {
  Jets<Planes> jets;
#pragma GCC unroll 4
  for (int p = 0; p < Planes; ++p) jets[p] = {0.0, {0.0, 0.0, 0.0}};
  return jets;
}

/// The number at `place` of each source from `first` on; 0 in lanes past the last.
struct SourceReader {
  const double* first;
  Index stride;
  Index count;

  Pack operator()(Index place) const {
    Lanes values{};
    for (Index lane = 0; lane < count; ++lane) values[lane] = first[lane * stride + place];
    return load(values.data());
  }
  [[nodiscard]] Pack3 vector(Index place) const {
    return {(*this)(place), (*this)(place + 1), (*this)(place + 2)};
  }
};

/// The first three planes of a Stokes source. The double layer's dipoles are (f_j n + n_j f) / 2,
/// and its scale holds a factor 3.
void set_stokes_jets(const Pack3& force, const Pack3& normal, bool dipole, Jets<4>& jets) {
  for (int j = 0; j < 3; ++j) {
    for (int c = 0; dipole && c < 3; ++c)
      jets[j].vector[c] = (force[j] * normal[c] + normal[j] * force[c]) * (1.0 / 6);
    if (!dipole) jets[j].value = force[j];
  }
}

template <int Planes>
Jets<Planes> source_jets(const KernelGroup& group, const SourceReader& read,
                         const ExpansionFrame& frame) {
  Jets<Planes> jets = zero_jets<Planes>();
  const Pack3 normal = (1 / frame.edge) * read.vector(kSourceNormal);
  Index place = kSourceStrengths;
  for (const Kernel& kernel : group.kernels()) {
    const bool dipole = kernel.signature.source_normal;
    if constexpr (Planes < 4) {
      for (int p = 0; p < Planes; ++p) {
        // The slp's flux has the scale -1, but here the gradient brings that sign itself.
        const Pack strength = read(place++) / kernel.signature.constant.real();
        if (dipole) jets[p].vector = strength * normal;
        if (!dipole) jets[p].value = strength;
      }
    } else {
      set_stokes_jets(read.vector(place), normal, dipole, jets);
      place += 3;
    }
  }
  if constexpr (Planes == 4) {
    for (int j = 0; j < 3; ++j) {
      const Pack y = read(j) - frame.origin[j];
      jets[3].value += y * jets[j].value;
      for (int c = 0; c < 3; ++c) jets[3].vector[c] += y * jets[j].vector[c];
    }
  }
  return jets;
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
  [[nodiscard]] Jets<Planes> for_sources(const Jets<Planes>& jets, int n) const {
    Jets<Planes> result = scaled(jets, n);
    if constexpr (Planes == 2) {
      const ComplexPack extra =
          slope(n) * ComplexPack{dot(x_, jets[0].vector), dot(x_, jets[1].vector)};
      result[0].value += extra.re;
      result[1].value += extra.im;
    }
    return result;
  }

  /// The value and gradient of f_n times a harmonic function, given those of the latter.
  [[nodiscard]] Jets<Planes> for_targets(const Jets<Planes>& jets, int n) const {
    Jets<Planes> result = scaled(jets, n);
    if constexpr (Planes == 2) {
      const ComplexPack extra = slope(n) * ComplexPack{jets[0].value, jets[1].value};
      for (int c = 0; c < 3; ++c) {
        result[0].vector[c] += x_[c] * extra.re;
        result[1].vector[c] += x_[c] * extra.im;
      }
    }
    return result;
  }

 private:
  [[nodiscard]] ComplexPack slope(int n) const {
    return broadcast(-k_ * k_ / (2.0 * n + 3)) * f_[n + 1];
  }

  [[nodiscard]] Jets<Planes> scaled(Jets<Planes> jets, int n) const {
    if constexpr (Planes == 2) {
      const auto scale = [&](Pack& re, Pack& im) HWY_ATTR {
        const ComplexPack product = f_[n] * ComplexPack{re, im};
        re = product.re;
        im = product.im;
      };
      scale(jets[0].value, jets[1].value);
      for (int c = 0; c < 3; ++c) scale(jets[0].vector[c], jets[1].vector[c]);
    }
    return jets;
  }

  std::array<ComplexPack, Planes == 2 ? kHighestDegree + 2 : 1> f_;
  Pack3 x_;
  Complex k_;
};

using Gradient = std::array<ComplexPack, 3>;

/// sqrt 2 where m > 0.
double basis_scale(Index place, Index n) { return place == n * n ? 1 : std::numbers::sqrt2; }

template <int Planes, bool Dipoles>
HWY_FLATTEN void form(const KernelGroup& group, const ExpansionFrame& frame, const double* sources,
                      Range range, double* expansion) {
  thread_local std::vector<ComplexPack> sums;
  sums.assign(Index{frame.degree + 1} * (frame.degree + 2) / 2 * Planes, {0.0, 0.0});
  SolidHarmonics harmonics;
  RadialFactors<Planes> radial;
  for (Index first = range.first; first < range.last; first += kLanes) {
    const SourceReader read{sources + first * group.source_size(), group.source_size(),
                            std::min<Index>(kLanes, range.last - first)};
    const Jets<Planes> jets = source_jets<Planes>(group, read, frame);
    Pack3 x;
    for (int c = 0; c < 3; ++c) {
      x[c] = select(count_from(first) < static_cast<double>(range.last),
                    (read(c) - frame.centre[c]) / frame.edge, 0.0);
    }
    harmonics.start(x);
    radial.start(group.first().wavenumber * frame.edge, x, frame.degree);
    ComplexPack* next = sums.data();
    for (const Jet& jet : radial.for_sources(jets, 0)) next++->re += jet.value;
    for (int n = 1; n <= frame.degree; ++n) {
      const Jets<Planes> weights = radial.for_sources(jets, n);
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
  total = radial.for_targets(total, 0);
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
        part[p].value += cosine * value.re + sine * value.im;
#pragma GCC unroll 3
        for (int c = 0; c < (Gradients ? 3 : 0); ++c)
          part[p].vector[c] += cosine * gradient[c].re + sine * gradient[c].im;
      }
    });
    part = radial.for_targets(part, n);
#pragma GCC unroll 4
    for (int p = 0; p < Planes; ++p) {
      total[p].value += part[p].value;
      for (int c = 0; c < (Gradients ? 3 : 0); ++c) total[p].vector[c] += part[p].vector[c];
    }
  }
  return total;
}

/// A target's k-th number, from gradients in units of the edge.
template <int Planes>
HWY_INLINE Pack derived_result(const Signature& signature, const Jets<Planes>& jets,
                               const Pack3& point, const Pack3& normal, const ExpansionFrame& frame,
                               int k) {
  if constexpr (Planes == 4) {
    const int next = (k + 1) % 3;
    const int last = (k + 2) % 3;
    if (signature.pde != Pde::stokes)
      return (jets[last].vector[next] - jets[next].vector[last]) / frame.edge;
    Pack slope = jets[3].vector[k];
    for (int j = 0; j < 3; ++j) slope -= (point[j] - frame.origin[j]) * jets[j].vector[k];
    return jets[k].value + slope / frame.edge;
  } else {
    return (signature.target_normal ? dot(normal, jets[k].vector)
                                    : jets[k % Planes].vector[k / Planes]) /
           frame.edge;
  }
}

template <int Planes, bool Gradients>
HWY_FLATTEN void evaluate(const KernelGroup& group, const ExpansionFrame& frame,
                          const double* expansion, const Cloud& targets, Range range,
                          double* values) {
  std::vector<double> scaled(expansion, expansion + expansion_size(frame.degree) * Planes);
  for (Index n = 1; n <= frame.degree; ++n) {
    for (Index k = (n * n + 1) * Planes; k < (n + 1) * (n + 1) * Planes; ++k)
      scaled[k] *= std::numbers::sqrt2;
  }
  const Signature& signature = group.first().signature;
  const Index size = group.target_size();
  for (Index first = range.first; first < range.last; first += kLanes) {
    const Index count = std::min<Index>(kLanes, range.last - first);
    const Pack3 point = load(targets.points, first, count);
    const Pack3 x =
        (1 / frame.edge) * (point - Pack3{frame.centre[0], frame.centre[1], frame.centre[2]});
    const Jets<Planes> jets = local_jets<Planes, Gradients>(group.first().wavenumber * frame.edge,
                                                            x, frame.degree, scaled.data());
    const Pack3 normal = signature.target_normal ? load(targets.normals, first, count) : point;
    for (int i = 0; i < size; ++i) {
      const Lanes results =
          lanes(Gradients ? derived_result<Planes>(signature, jets, point, normal, frame, i)
                          : jets[i].value);
      for (Index lane = 0; lane < count; ++lane) values[(first + lane) * size + i] += results[lane];
    }
  }
}

}  // namespace

void form_any(const KernelGroup& group, const ExpansionFrame& frame, const double* sources,
              Range range, double* expansion) {
  const bool dipoles = group.kernels().back().signature.source_normal;
  with_planes(expansion_planes(group.first()), [&](auto planes) {
    (dipoles ? form<planes(), true> : form<planes(), false>)(group, frame, sources, range,
                                                             expansion);
  });
}

void evaluate_any(const KernelGroup& group, const ExpansionFrame& frame, const double* expansion,
                  const Cloud& targets, Range range, double* values) {
  const bool derivatives =
      group.first().signature.target_normal || group.first().signature.rows > 1;
  with_planes(expansion_planes(group.first()), [&](auto planes) {
    // A vector always needs the gradients.
    const auto routine = derivatives ? evaluate<planes(), true> : evaluate<planes(), planes() == 4>;
    routine(group, frame, expansion, targets, range, values);
  });
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

HWY_EXPORT(form_any);
HWY_EXPORT(evaluate_any);

void form_multipole(const KernelGroup& group, const ExpansionFrame& frame, const double* sources,
                    Range range, double* expansion) {
  ZQ_DISPATCH(form_any)(group, frame, sources, range, expansion);
}

void evaluate_local(const KernelGroup& group, const ExpansionFrame& frame, const double* expansion,
                    const Cloud& targets, Range range, double* values) {
  ZQ_DISPATCH(evaluate_any)(group, frame, expansion, targets, range, values);
}

}  // namespace zq
#endif
