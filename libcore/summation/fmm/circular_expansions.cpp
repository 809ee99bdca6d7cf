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

/// Y_j for one offset, and its mirror image, from j = -degree on.
class TransferRows {
 public:
  HWY_INLINE void set(const circular::Transfer& transfer, const Translation& translation) {
    const int count = 2 * circular::whole_blocks(translation.degree);
    zero_ = translation.degree;
    for (auto& part : parts_) part.resize(zero_ + count);
    const double angle = std::atan2(translation.offset[1], translation.offset[0]);
    for (int j = 0; j < count; j += kLanes) {
      const ComplexPack size{load(&transfer.real[j]), load(&transfer.imaginary[j])};
      const ComplexPack turn = cis(angle * count_from(j));
      const Sides values{size * ComplexPack{turn.re, -turn.im}, size * turn};
      for (const Index side : {0, 1}) {
        store(values[side].re, &parts_[2 * side][zero_ + j]);
        store(values[side].im, &parts_[2 * side + 1][zero_ + j]);
      }
    }
    for (int part = 0; part < 4; ++part) {
      for (int j = 1; j <= zero_; ++j)
        parts_[part][zero_ - j] = (j % 2 == 0 ? 1 : -1) * parts_[part ^ 2][zero_ + j];
    }
  }

  /// From j on, one in each lane.
  HWY_INLINE ComplexPack operator()(int j, Index side) const {
    return {load(&parts_[2 * side][zero_ + j]), load(&parts_[2 * side + 1][zero_ + j])};
  }

 private:
  std::array<std::vector<double>, 4> parts_;
  int zero_ = 0;
};

/// Adds to the local coefficients from degree l on, one in each lane.
HWY_INLINE void add_local(const TransferRows& rows, const std::vector<double>& damping,
                          const Translation& translation, int l) {
  const auto moment = [&](int m, int side) HWY_ATTR {
    const double* const first = translation.multipole + place(m, side);
    return ComplexPack{first[0], first[kBlock]};
  };
  Sides crossed{zero(), zero()};
  Sides straight{zero(), zero()};
  const Pack own_damping = load(&damping[l]);
  for (int m = 0; m <= translation.degree; ++m) {
    add_product(crossed[0], moment(m, 0), rows(l + m, 0));
    add_product(crossed[1], moment(m, 1), rows(l + m, 1));
    if (damping[std::min(l, m)] == 0) continue;
    const Pack factor = (m % 2 == 0 ? 1.0 : -1.0) * max(own_damping, damping[m]);
    add_product(straight[0], factor * moment(m, 1), rows(l - m, 0));
    add_product(straight[1], factor * moment(m, 0), rows(l - m, 1));
  }
  for (const int side : {0, 1}) {
    double* const first = translation.local + place(l, side);
    store(load(first) + crossed[side].re + straight[side].re, first);
    store(load(first + kBlock) + crossed[side].im + straight[side].im, first + kBlock);
  }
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
  thread_local TransferRows room;
  TransferRows& rows = room;
  for (const Translation& translation : translations) {
    rows.set(transfer, translation);
    for (int l = 0; l < circular::whole_blocks(translation.degree); l += kLanes)
      add_local(rows, transfer.damping, translation, l);
  }
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

HWY_EXPORT(form_circular);
HWY_EXPORT(evaluate_circular);
HWY_EXPORT(translate_circular);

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
