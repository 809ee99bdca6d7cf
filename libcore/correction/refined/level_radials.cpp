#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/refined/level_radials.cpp"
#include "correction/refined/level_radials.h"

#include <hwy/foreach_target.h>

#include "kernels/even_parts-inl.h"
#include "summation/radials-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

HWY_INLINE Pack3 separation(const Vec3& centre, const Tile& tile, Index k) {
  return {centre[0] - load(&tile.point[0][k]), centre[1] - load(&tile.point[1][k]),
          centre[2] - load(&tile.point[2][k])};
}

constexpr Index kGroup = PackList::kGroup;

/// What all media make of a tile's points. Those that do not count are put on the ball's edge.
struct alignas(64) Distances {
  Tile::Values square;
  Tile::Values inverse;
  /// The windows times the weight.
  Tile::Values factor;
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
                                      Distances& found, PackList& packs) {
  const bool first_level = pass.outer.window == nullptr;
  const WindowedBall& larger = first_level ? pass.inner : pass.outer;
  const double edge = larger.radius * larger.radius;
  const double inner_edge = first_level ? 0 : pass.inner.radius * pass.inner.radius;
  const bool holed = pass.hole.tile == &tile;
  const double target = holed && pass.hole_is_target ? pass.hole.k : -1;
  alignas(64) Tile::Values outer;
  alignas(64) Tile::Values inner;
  PackList inner_packs;
  // Counts and the centre stay in registers, which they cannot while the lists might alias them.
  const Vec3 from = centre;
  Index count = 0;
  Index inner_count = 0;
  for (Index k = 0; k < Tile::kPoints; k += kLanes) {
    const Pack3 d = separation(from, tile, k);
    Pack square = dot(d, d);
    packs.firsts[count] = inner_packs.firsts[inner_count] = k;
    count += any(square < edge) ? 1 : 0;
    inner_count += any(square < inner_edge) ? 1 : 0;
    if (target >= 0) square = select(equal(count_from(k), target), edge, square);
    store(hn::Min(square.v, Pack(edge).v), &found.square[k]);
    store(1.0, &inner[k]);
  }
  packs.close(count);
  inner_packs.close(inner_count);
  complement<true>(larger, packs, found, outer);
  if (inner_packs.size > 0) complement<false>(pass.inner, inner_packs, found, inner);
  for (const Index k : packs.all()) {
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
                                            const Vec3& centre, Distances& found, PackList& packs) {
  const double edge = pass.outer.radius * pass.outer.radius;
  const double hole = pass.hole.tile == &tile ? pass.hole.k : -1;
  Index count = 0;
  for (Index k = 0; k < Tile::kPoints; k += kLanes) {
    const Pack3 d = separation(centre, tile, k);
    const Pack square =
        select(equal(count_from(k), hole), edge, hn::Min(dot(d, d).v, Pack(edge).v));
    packs.firsts[count] = k;
    count += any(square < edge) ? 1 : 0;
    store(square, &found.square[k]);
    store(inverse_sqrt(square), &found.inverse[k]);
    store(select(square < edge, pass.whole * load(&tile.weight[k]), 0.0), &found.factor[k]);
  }
  packs.close(count);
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

HWY_INLINE void store_parts(const Pack& value, std::array<Tile::Values, 2>& to, Index k) {
  store(value, &to[0][k]);
}

HWY_INLINE void store_parts(const ComplexPack& value, std::array<Tile::Values, 2>& to, Index k) {
  store(value.re, &to[0][k]);
  store(value.im, &to[1][k]);
}

/// `find` gives the Radials at a Distance.
template <class Find>
HWY_INLINE void whole_radials(const Distances& found, const Find& find, TileRadials& to) {
  for (const Index k : to.packs.all()) {
    Distance distance({}, 3);
    distance.r_squared = load(&found.square[k]);
    distance.inverse = load(&found.inverse[k]);
    const auto radial = find(distance);
    const Pack factor = load(&found.factor[k]);
    store_parts(factor * times(radial.common, radial.green), to.green, k);
    store_parts(factor * times(radial.common, radial.slope), to.slope, k);
    store(radial.inverse_square, &to.inverse_square[k]);
  }
}

/// `parts` gives the EvenParts at a distance.
template <class Parts>
HWY_INLINE void even_radials(const Distances& found, const Parts& parts, TileRadials& to) {
  for (const Index k : to.packs.all()) {
    const Pack inverse = load(&found.inverse[k]);
    const EvenParts even = parts(load(&found.square[k]) * inverse);
    const Pack common = load(&found.factor[k]) * inverse;
    store_parts(common * even.green, to.green, k);
    store_parts((common * inverse * inverse) * even.slope, to.slope, k);
    store(inverse * inverse, &to.inverse_square[k]);
  }
}

/// The singular part of waves on a surface, and at the hole of the first open level the smooth one.
HWY_INLINE void split_radials(const Kernel& kernel, const LevelPass& pass, const Tile& tile,
                              const Distances& found, TileRadials& to) {
  const Complex wavenumber = kernel.wavenumber;
  if (kernel.difference) {
    even_radials(
        found,
        [&](const Pack& r)
            HWY_ATTR { return even_parts(wavenumber, kernel.difference.value(), r); },
        to);
  } else if (wavenumber.imag() == 0) {
    even_radials(
        found,
        [&](const Pack& r) HWY_ATTR {
          const Pack angle = wavenumber.real() * r;
          const ComplexPack phase = cis(angle);
          return EvenParts{{phase.re, 0.0}, {phase.re + angle * phase.im, 0.0}};
        },
        to);
  } else if (wavenumber.real() == 0) {
    even_radials(
        found,
        [&](const Pack& r) HWY_ATTR {
          const Pack decays = wavenumber.imag() * r;
          const Pack growth = exp(decays);
          const Pack cosh = 0.5 * growth + 0.5 / growth;
          return EvenParts{{cosh, 0.0}, {cosh - decays * (growth - cosh), 0.0}};
        },
        to);
  } else {
    even_radials(
        found, [&](const Pack& r) HWY_ATTR { return even_parts(wavenumber, r); }, to);
  }
  if (pass.hole.tile != &tile || pass.outer.window != nullptr) return;
  const double distance = pass.spot.distance_to(pass.hole);
  const int k = pass.hole.k;
  for (int n = 0; n < 2; ++n) {
    std::array<Tile::Values, 2>& values = n == 0 ? to.green : to.slope;
    const Complex odd = kernel.of_medium(n == 0 ? Radial::green : Radial::slope, [&](Complex each) {
      return odd_parts(each, distance)[n];
    });
    values[0][k] += tile.weight[k] * odd.real();
    values[1][k] += tile.weight[k] * odd.imag();
  }
}

template <int Dim, Pde P>
HWY_FLATTEN void fill_radials(const KernelGroup& group, const LevelPass& pass, const Tile& tile,
                              TileRadials& to) {
  const Medium medium(group);
  const bool whole = pass.whole != 0;
  Distances found;
  (whole ? measure_whole : measure)(pass, tile, pass.spot.from(tile), found, to.packs);
  if (Dim == 3 && has_waves(P) && !whole) {
    split_radials(group.first(), pass, tile, found, to);
  } else if (has_waves(P) && medium.difference != nullptr) {
    whole_radials(
        found,
        [&](const Distance& at)
            HWY_ATTR { return difference_radials(group.first(), at.r_squared, at.inverse); },
        to);
  } else {
    whole_radials(
        found, [&](const Distance& at) HWY_ATTR { return radials<Dim, P>(medium, at); }, to);
  }
}

template <int Dim>
RadialRoutine radials_in(Pde pde) {
  if (pde == Pde::none) return fill_radials<Dim, Pde::none>;
  return has_waves(pde) ? fill_radials<Dim, Pde::helmholtz> : fill_radials<Dim, Pde::laplace>;
}

}  // namespace

RadialRoutine find_radial_routine(const Kernel& kernel) {
  const Pde pde = kernel.signature.pde;
  return kernel.dimension == 2 ? radials_in<2>(pde) : radials_in<3>(pde);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {

bool share_radials(const Kernel& a, const Kernel& b) {
  return a.signature.pde != Pde::none && b.signature.pde != Pde::none &&
         a.wavenumber == b.wavenumber && a.difference == b.difference;
}

RadialRoutine radial_routine(const Kernel& kernel) {
  return ZQ_DISPATCH(find_radial_routine)(kernel);
}

}  // namespace zq
#endif
