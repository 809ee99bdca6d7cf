// By Graf's addition theorem, sources at y about one centre give at x about another the potential
//
//   sum over l of P_l U_l(-x) + its mirror image,
//   P_l = sum over m of B_m Y_(l+m) + (-1)^m s^(2 min(l, m)) A_m Y_(l-m).
//
// B_m sums the sources times U_m(y), and A_m is its mirror image. Y_j is (i pi / 2) H_j(k D) s^|j|
// e^(-i j theta), for the offset D e^(i theta) between the centres. Terms of degree 0 stand on both
// sides, and so count half.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "summation/fmm/circular_expansions.cpp"
#include "summation/fmm/circular_expansions.h"

#include <hwy/foreach_target.h>

#include "support/pack_math-inl.h"
#include "support/threads.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

using circular::kBlock;
using circular::place;
using Sides = std::array<ComplexPack, 2>;

HWY_INLINE ComplexPack zero() { return {0.0, 0.0}; }
HWY_INLINE ComplexPack times_i(const ComplexPack& a) { return {-a.im, a.re}; }

/// U_n on both sides for one point in each lane, for n = -1, ..., degree + 1. With
/// U_(-1) = -s^2 times the mirror image of U_1, for all n >= 0,
///   (d/dx - i d/dy) U_n = rate U_(n-1),   (d/dx + i d/dy) U_n = -rate s^2 U_(n+1).
class CircularBasis {
 public:
  explicit CircularBasis(const ExpansionFrame& frame)
      : k_(frame.wavenumber * frame.edge), scale_(k_), top_(frame.degree + 1) {
    thread_local std::vector<Sides> room;
    if (std::ssize(room) < top_ + 2) room.resize(top_ + 2);
    values_ = room.data() + 1;
  }

  [[nodiscard]] const circular::Scale& scale() const { return scale_; }
  HWY_INLINE const ComplexPack& operator()(int n, int side) const { return values_[n][side]; }

  HWY_INLINE void set(const Pack& x, const Pack& y) {
    if (scale_.s == 0) {
      set_powers<false>(x, y, {1.0, 0.0});
    } else {
      set_powers<true>(x, y, set_factors(sqrt(x * x + y * y)));
    }
    for (const int side : {0, 1})
      values_[-1][side] = Pack(-scale_.s * scale_.s) * values_[1][1 - side];
  }

 private:
  /// Leaves a multiple of f_n = n! (2 / kr)^n J_n(kr) on side 0, by Miller's downward recurrence.
  /// Returns the factor that makes it right, from e^(-ikr) = J_0 + 2 sum of (-i)^n J_n.
  HWY_INLINE ComplexPack set_factors(const Pack& r) {
    // J_n(z) is below 1e-17 of its peak from this degree on.
    const double z = std::abs(k_) * largest_lane(r);
    const int start = std::max(top_, static_cast<int>(z + 12 * std::cbrt(z))) + 5;
    const ComplexPack square = (r * r) * broadcast(k_ * k_ / 4.0);
    const ComplexPack step = r * broadcast(Complex(0, -0.5) * k_);
    ComplexPack above{1.0, 0.0};
    ComplexPack here{1.0, 0.0};
    ComplexPack sum = zero();
    for (int n = start; n > 0; --n) {
      if (n <= top_) values_[n][0] = {here.re.v, here.im.v};
      sum = (Pack(1.0 / n) * step) * (here + sum);
      const ComplexPack below = here - (Pack(1 / (n * (n + 1.0))) * square) * above;
      above = here;
      here = below;
    }
    values_[0][0] = {here.re.v, here.im.v};
    const ComplexPack wave = outgoing_wave(k_, r) * (here + Pack(2.0) * sum);
    const Pack size = 1.0 / max(abs(wave.re), abs(wave.im));
    const ComplexPack unit{size * wave.re, -size * wave.im};
    return (size / (unit.re * unit.re + unit.im * unit.im)) * unit;
  }

  /// U_n is f_n (rate (x + i y) / 2)^n / n!.
  template <bool Waves>
  HWY_INLINE void set_powers(const Pack& x, const Pack& y, const ComplexPack& first) {
    const ComplexPack half_rate = broadcast(scale_.rate / 2.0);
    const Sides step{half_rate * ComplexPack{x, y}, half_rate * ComplexPack{x, -y}};
    ComplexPack power = first;
    ComplexPack mirrored = first;
    for (int n = 0; n <= top_; ++n) {
      const Pack share = 1.0 / (n + 1);
      if constexpr (Waves) {
        const ComplexPack factor{values_[n][0].re.v, values_[n][0].im.v};
        values_[n][0] = factor * power;
        values_[n][1] = factor * mirrored;
        mirrored = (share * step[1]) * mirrored;
      } else {
        values_[n][0] = {power.re.v, power.im.v};
        values_[n][1] = {power.re.v, -power.im};
      }
      power = (share * step[0]) * power;
    }
  }

  Complex k_;
  circular::Scale scale_;
  int top_;
  Sides* values_;
};

/// A coordinate about the frame's centre, in edges.
HWY_INLINE Pack coordinate(const ExpansionFrame& frame, const Vectors& points, int axis,
                           Range some) {
  return (load(&points.axis[axis][some.first], some.size()) - frame.centre[axis]) *
         (1 / frame.edge);
}

/// 0 in the lanes beyond the points.
HWY_INLINE ComplexPack strength(const PlaneView& sources, int part, Range some) {
  const Mask held = count_from(0) < static_cast<double>(some.size());
  return {select(held, load(sources.list(0, part) + some.first, some.size()), 0.0),
          select(held, load(sources.list(1, part) + some.first, some.size()), 0.0)};
}

HWY_INLINE void add_field(const ComplexPack& value, const PlaneView& fields, int part, Range some) {
  for (const int plane : {0, 1}) {
    double* const sums = fields.list(plane, part) + some.first;
    scatter(load(sums, some.size()) + (plane == 0 ? value.re : value.im), sums, 1, some.size());
  }
}

template <bool Dipoles, bool Waves>
HWY_FLATTEN void form_sides(const ExpansionFrame& frame, const Vectors& points,
                            const PlaneView& sources, Range range, double* expansion) {
  thread_local std::vector<Sides> room;
  room.assign(frame.degree + 1, {zero(), zero()});
  Sides* const sums = room.data();
  CircularBasis basis(frame);
  const Pack damping = -basis.scale().s * basis.scale().s;
  for (Index k = 0; k < ceil_div(range.size(), kLanes); ++k) {
    const Range some = piece_of(range, kLanes, k);
    basis.set(coordinate(frame, points, 0, some), coordinate(frame, points, 1, some));
    const ComplexPack charge = strength(sources, 0, some);
    Sides lower{zero(), zero()};
    if constexpr (Dipoles) {
      const ComplexPack factor = broadcast(basis.scale().rate / (2 * frame.edge));
      const ComplexPack along = factor * strength(sources, 1, some);
      const ComplexPack across = times_i(factor * strength(sources, 2, some));
      lower = {along + across, along - across};
    }
    const Sides higher{damping * lower[1], damping * lower[0]};
    for (int n = 0; n <= frame.degree; ++n) {
#pragma GCC unroll 2
      for (int side = 0; side < 2; ++side) {
        ComplexPack sum{sums[n][side].re.v, sums[n][side].im.v};
        add_product(sum, charge, basis(n, side));
        if constexpr (Dipoles) add_product(sum, lower[side], basis(n - 1, side));
        if constexpr (Dipoles && Waves) add_product(sum, higher[side], basis(n + 1, side));
        sums[n][side] = {sum.re.v, sum.im.v};
      }
    }
  }
  for (int n = 0; n <= frame.degree; ++n) {
    for (const int side : {0, 1}) {
      const double share = n == 0 ? 0.5 : 1;
      expansion[place(n, side)] = share * sum_of_lanes(sums[n][side].re);
      expansion[place(n, side) + kBlock] = share * sum_of_lanes(sums[n][side].im);
    }
  }
}

template <bool Gradients, bool Waves>
HWY_FLATTEN void evaluate_sides(const ExpansionFrame& frame, const double* expansion,
                                const Vectors& points, Range range, const PlaneView& fields) {
  CircularBasis basis(frame);
  const Pack damping = -basis.scale().s * basis.scale().s;
  for (Index k = 0; k < ceil_div(range.size(), kLanes); ++k) {
    const Range some = piece_of(range, kLanes, k);
    basis.set(-coordinate(frame, points, 0, some), -coordinate(frame, points, 1, some));
    Sides value{zero(), zero()};
    Sides lower{zero(), zero()};
    Sides higher{zero(), zero()};
    for (int n = 0; n <= frame.degree; ++n) {
#pragma GCC unroll 2
      for (int side = 0; side < 2; ++side) {
        const double share = n == 0 ? 0.5 : 1;
        const ComplexPack weight{share * expansion[place(n, side)],
                                 share * expansion[place(n, side) + kBlock]};
        add_product(value[side], weight, basis(n, side));
        if constexpr (Gradients) add_product(lower[side], weight, basis(n - 1, side));
        if constexpr (Gradients && Waves) add_product(higher[side], weight, basis(n + 1, side));
      }
    }
    add_field(value[0] + value[1], fields, 0, some);
    if constexpr (Gradients) {
      const ComplexPack factor = broadcast(-basis.scale().rate / (2 * frame.edge));
      const ComplexPack down = factor * (lower[0] + damping * higher[1]);
      const ComplexPack up = factor * (lower[1] + damping * higher[0]);
      add_field(down + up, fields, 1, some);
      add_field(times_i(down - up), fields, 2, some);
    }
  }
}

HWY_INLINE ComplexPack load_terms(const double* expansion, int first, int side) {
  return {load(expansion + place(first, side)), load(expansion + place(first, side) + kBlock)};
}

HWY_INLINE void store_terms(const ComplexPack& terms, double* expansion, int first, int side) {
  store(terms.re, expansion + place(first, side));
  store(terms.im, expansion + place(first, side) + kBlock);
}

HWY_INLINE ComplexPack conjugate(const ComplexPack& a) { return {a.re, -a.im}; }

/// For an offset along the x axis, the sum and the difference of the two sides translate apart.
/// From those of a multipole to those of the local expansion from degree l on, one in each lane.
HWY_INLINE Sides along_axis(const circular::Transfer& transfer, const double* multipole, int degree,
                            int l) {
  const auto moment = [&](int m, int side) HWY_ATTR {
    return ComplexPack{multipole[place(m, side)], multipole[place(m, side) + kBlock]};
  };
  const Index middle = std::ssize(transfer.damping) + l;
  const double* const real = &transfer.real[middle];
  const double* const imaginary = &transfer.imaginary[middle];
  const Pack own_damping = load(&transfer.damping[l]);
  Sides sums{zero(), zero()};
  Sides others{zero(), zero()};
  for (int m = 0; m <= degree; m += 2) {
    // Two chains of sums keep the pipelines busy.
#pragma GCC unroll 2
    for (int odd = 0; odd < 2; ++odd) {
      const int n = m + odd;
      const ComplexPack crossed{load(real + n), load(imaginary + n)};
      const ComplexPack straight =
          max(own_damping, transfer.damping[n]) * ComplexPack{load(real - n), load(imaginary - n)};
      Sides& own = odd == 0 ? sums : others;
      add_product(own[odd], moment(n, odd), crossed + straight);
      add_product(own[1 - odd], moment(n, 1 - odd), crossed - straight);
    }
  }
  return {sums[0] + others[0], sums[1] + others[1]};
}

}  // namespace

void form_circular(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
                   Range range, double* expansion) {
  const auto routine = !sources.vectors          ? form_sides<false, false>
                       : frame.wavenumber == 0.0 ? form_sides<true, false>
                                                 : form_sides<true, true>;
  routine(frame, points, sources, range, expansion);
}

void evaluate_circular(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
                       Range range, const PlaneView& fields) {
  const auto routine = !fields.vectors           ? evaluate_sides<false, false>
                       : frame.wavenumber == 0.0 ? evaluate_sides<true, false>
                                                 : evaluate_sides<true, true>;
  routine(frame, expansion, points, range, fields);
}

HWY_FLATTEN void translate_circular(const circular::Transfer& transfer,
                                    std::span<const Translation> translations) {
  std::vector<double> turned(4 * transfer.damping.size());
  thread_local std::vector<ComplexPack> turns;
  turns.resize(transfer.damping.size() / kLanes);
  for (const Translation& translation : translations) {
    const int count = circular::whole_blocks(translation.degree);
    const double angle = std::atan2(translation.offset[1], translation.offset[0]);
    for (int n = 0; n < count; n += kLanes) {
      const ComplexPack turn = cis(angle * count_from(n));
      const ComplexPack own = conjugate(turn) * load_terms(translation.multipole, n, 0);
      const ComplexPack mirrored = turn * load_terms(translation.multipole, n, 1);
      store_terms(own + mirrored, turned.data(), n, 0);
      store_terms(own - mirrored, turned.data(), n, 1);
      turns[n / kLanes] = {0.5 * turn.re, 0.5 * turn.im};
    }
    for (int l = 0; l < count; l += kLanes) {
      const Sides local = along_axis(transfer, turned.data(), translation.degree, l);
      const ComplexPack& turn = turns[l / kLanes];
      const Sides more{conjugate(turn) * (local[0] + local[1]), turn * (local[0] - local[1])};
      for (const int side : {0, 1})
        store_terms(load_terms(translation.local, l, side) + more[side], translation.local, l,
                    side);
    }
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

void circular::form(const ExpansionFrame& frame, const Vectors& points, const PlaneView& sources,
                    Range range, double* expansion) {
  ZQ_DISPATCH(form_circular)(frame, points, sources, range, expansion);
}

void circular::evaluate(const ExpansionFrame& frame, const double* expansion, const Vectors& points,
                        Range range, const PlaneView& fields) {
  ZQ_DISPATCH(evaluate_circular)(frame, expansion, points, range, fields);
}

void circular::translate(const Transfer& transfer, std::span<const Translation> translations) {
  ZQ_DISPATCH(translate_circular)(transfer, translations);
}

}  // namespace zq
#endif
