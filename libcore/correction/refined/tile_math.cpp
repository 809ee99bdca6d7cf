#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "correction/refined/tile_math.cpp"
#include "correction/refined/tile_math.h"

#include <utility>

#include <hwy/foreach_target.h>

#include "correction/refined/taps.h"
#include "geometry/bodies/sphere.h"
#include "support/pack_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace zq::HWY_NAMESPACE {
namespace {

constexpr Index kLine = Tile::kLine;
using Line = std::array<double, kLine>;

/// The coefficients that reach some lines of a tile: all eight on a surface, and one on a curve.
struct Footprint {
  Footprint(const std::array<Basis, 2>& bases, std::array<int, 2> factors, const Tile& tile,
            Index line)
      : u(taps_for(bases[0], factors[0], tile, 0, tile.first[0] + line * kLine)),
        v(taps_for(bases[1], factors[1], tile, 1, tile.first[1])),
        lines(Tile::span(tile.grid(), 1)) {}
  PlacedTaps u;
  PlacedTaps v;
  Index lines;
};

/// One channel less `origin` along u, for each line of coefficients. Four lines go together, for
/// the sake of the pipeline.
template <bool Slopes>
HWY_INLINE void sum_along(const Interpolant& data, int channel, double origin, const Footprint& at,
                          Line* values, Line* slopes) {
  const Taps& taps = *at.u.taps;
  for (Index b = 0; b < at.v.taps->size; b += 4) {
    alignas(64) std::array<std::array<double, Taps::kMost>, 4> shifted;
    for (Index n = 0; n < 4; ++n) {
      const double* const from = data.line(channel, at.v.first + b + n) + at.u.first;
      for (Index a = 0; a < taps.size; a += kLanes) store(load(from + a) - origin, &shifted[n][a]);
    }
    for (Index lane = 0; lane < kLine; lane += kLanes) {
      std::array<Pack, 4> value{0.0, 0.0, 0.0, 0.0};
      std::array<Pack, 4> slope = value;
      for (Index a = 0; a < taps.size; ++a) {
#pragma GCC unroll 4
        for (Index n = 0; n < 4; ++n) {
          value[n] += shifted[n][a] * load(&taps.values[a][lane]);
          if (Slopes) slope[n] += shifted[n][a] * load(&taps.slopes[a][lane]);
        }
      }
#pragma GCC unroll 4
      for (Index n = 0; n < 4; ++n) {
        store(value[n], &values[b + n][lane]);
        if (Slopes) store(slope[n], &slopes[b + n][lane]);
      }
    }
  }
}

/// out[line] = the sum over b of weights[b][line] sums[b].
HWY_INLINE void sum_across(const Footprint& at, const Taps::Matrix& weights, const Line* sums,
                           double* out) {
  if (at.lines == 1) {
    std::copy_n(sums[0].begin(), kLine, out);
    return;
  }
  // Eight sums at a time, which share as many loads as they can.
  constexpr Index kPacks = kLanes < kLine ? 2 : 1;
  constexpr Index kLines = kLine / kPacks;
  for (Index lane = 0; lane < kLine; lane += kPacks * kLanes) {
    for (Index first = 0; first < kLine; first += kLines) {
      std::array<Pack, kLine> totals{0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
#pragma GCC unroll 2
      for (Index b = 0, size = at.v.taps->size; b < size; ++b) {
#pragma GCC unroll 8
        for (Index n = 0; n < kLine; ++n)
          totals[n] += weights[b][first + n / kPacks] * load(&sums[b][lane + n % kPacks * kLanes]);
      }
#pragma GCC unroll 8
      for (Index n = 0; n < kLine; ++n)
        store(totals[n], out + (first + n / kPacks) * kLine + lane + n % kPacks * kLanes);
    }
  }
}

Footprint footprint(const Interpolant& data, const Tile& tile, Index line) {
  return {data.bases(), data.factors(), tile, line};
}

/// Some channels summed along u. Deep tiles that lie across v from each other have the same.
struct alignas(64) SumsAlong {
  std::array<std::array<Line, Taps::kMost>, 3> values;
  std::array<std::array<Line, Taps::kMost>, 3> slopes;
  Vec3 origin;
  std::array<Index, 5> key;
};

HWY_INLINE const SumsAlong& sums_along(const Interpolant& points, const Footprint& at,
                                       const Tile& tile, Index line) {
  constexpr Index kKept = 8;
  thread_local const auto kept = std::make_unique<std::array<SumsAlong, kKept>>();
  const Index first = tile.first[0] + line * kLine;
  SumsAlong& sums = (*kept)[first / kLine % kKept];
  const std::array<Index, 5> key{points.bases()[0].identity(), tile.depth[0], first, at.v.first,
                                 at.v.taps->size};
  // The lines of a curve's tile share the origin of the first.
  if (std::exchange(sums.key, key) == key && line == 0) return sums;
  for (int c = 0; c < points.channels(); ++c) {
    sums.origin[c] =
        line > 0
            ? tile.origin[c]
            : points.line(c, at.v.first + at.v.taps->size / 2)[at.u.first + at.u.taps->size / 2];
    sum_along<true>(points, c, sums.origin[c], at, sums.values[c].data(), sums.slopes[c].data());
  }
  return sums;
}

HWY_INLINE Pack3 load_vector(const std::array<Tile::Values, 3>& from, Index k) {
  return {load(&from[0][k]), load(&from[1][k]), load(&from[2][k])};
}

HWY_INLINE Pack squared_distance(const Tile& tile, const Vec3& spot, Index k) {
  const Pack3 d = Pack3{spot[0], spot[1], spot[2]} - load_vector(tile.point, k);
  return dot(d, d);
}

}  // namespace

HWY_FLATTEN void shape_fine_tile(Tile& tile) {
  const Interpolant& points = tile.chart->points();
  alignas(64) std::array<Tile::Values, 3> du;
  alignas(64) std::array<Tile::Values, 3> dv;
  for (Index line = 0; line < kLine; line += Tile::span(tile.grid(), 1)) {
    const Footprint at = footprint(points, tile, line);
    const SumsAlong& sums = sums_along(points, at, tile, line);
    for (int c = 0; c < points.channels(); ++c) {
      tile.origin[c] = sums.origin[c];
      sum_across(at, at.v.taps->values, sums.values[c].data(), &tile.point[c][line * kLine]);
      sum_across(at, at.v.taps->values, sums.slopes[c].data(), &du[c][line * kLine]);
      sum_across(at, at.v.taps->slopes, sums.values[c].data(), &dv[c][line * kLine]);
    }
  }
  const bool curve = points.channels() == 2;
  if (curve) {
    for (Tile::Values* zeros : {&tile.point[2], &du[2], &dv[0], &dv[1]}) zeros->fill(0);
    dv[2].fill(1);
  }
  Pack longest_u = 0.0;
  Pack longest_v = 0.0;
  for (Index k = 0; k < Tile::kPoints; k += kLanes) {
    const Pack3 along = load_vector(du, k);
    const Pack3 across = load_vector(dv, k);
    const Pack3 area = cross(along, across);
    const Pack square = max(dot(area, area), 1e-280);
    const Pack inverse = inverse_sqrt(square);
    for (int c = 0; c < 3; ++c)
      store(tile.chart->body().orientation() * inverse * area[c], &tile.normal[c][k]);
    store(square * inverse, &tile.weight[k]);
    longest_u = max(longest_u, dot(along, along));
    longest_v = max(longest_v, dot(across, across));
  }
  tile.step = {std::sqrt(largest_lane(longest_u)), curve ? 0 : std::sqrt(largest_lane(longest_v))};
}

HWY_FLATTEN void interpolate_tile(const Interpolant& data, const Tile& tile, double* out) {
  alignas(64) std::array<Line, Taps::kMost> values;
  for (Index line = 0; line < kLine; line += Tile::span(tile.grid(), 1)) {
    const Footprint at = footprint(data, tile, line);
    for (int c = 0; c < data.channels(); ++c) {
      sum_along<false>(data, c, 0, at, values.data(), nullptr);
      sum_across(at, at.v.taps->values, values.data(), out + (c * kLine + line) * kLine);
    }
  }
}

HWY_FLATTEN Range spread_tile_along(const Basis& basis, int factor, const Tile& tile,
                                    const double* values, Index channels, double* sums,
                                    Index stride) {
  const Index lines = Tile::span(tile.grid(), 1);
  Range reached;
  for (Index line = 0; line < kLine; line += lines) {
    const PlacedTaps u = taps_for(basis, factor, tile, 0, tile.first[0] + line * kLine);
    reached = {line == 0 ? u.first : reached.first, u.first + u.taps->size};
    for (Index a = 0; a < u.taps->size; a += kLanes) {
      std::array<Pack, kLine> weights;
#pragma GCC unroll 8
      for (Index k = 0; k < kLine; ++k) weights[k] = load(&u.taps->by_point[k][a]);
      for (Index c = 0; c < channels; ++c) {
        for (Index n = 0; n < lines; ++n) {
          const double* const from = values + (c * kLine + line + n) * kLine;
          double* const to = sums + (c * lines + n) * stride + u.first + a;
          Pack sum = load(to);
#pragma GCC unroll 8
          for (Index k = 0; k < kLine; ++k) sum += from[k] * weights[k];
          store(sum, to);
        }
      }
    }
  }
  return reached;
}

HWY_FLATTEN void spread_tile_across(const Taps& v, Index lines, Index channels, double* sums,
                                    Index stride, Range columns, double* const* to) {
  for (Index c = 0; c < channels; ++c) {
    for (Index i = columns.first; i < columns.last; i += kLanes) {
      std::array<Pack, kLine> own;
#pragma GCC unroll 8
      for (Index n = 0; n < kLine; ++n) {
        own[n] = n < lines ? load(sums + (c * lines + n) * stride + i) : 0.0;
        if (n < lines) store(0.0, sums + (c * lines + n) * stride + i);
      }
      for (Index b = 0; b < v.size; ++b) {
        Pack sum = load(to[b] + c * stride + i);
#pragma GCC unroll 8
        for (Index n = 0; n < kLine; ++n) sum += v.values[b][n] * own[n];
        store(sum, to[b] + c * stride + i);
      }
    }
  }
}

HWY_FLATTEN TileView view_tile(const Tile& tile, const Spot& spot) {
  const Vec3 centre = spot.from(tile);
  TileView found{.tile = &tile};
  const bool curve = tile.grid().dimension == 2;
  // For each pair of lines, the least in each column.
  alignas(64) std::array<Line, 4> least;
  for (Index lane = 0; lane < kLine; lane += kLanes) {
    std::array<Pack, 4> pairs;
#pragma GCC unroll 4
    for (Index n = 0; n < 4; ++n) {
      pairs[n] = hn::Min(squared_distance(tile, centre, 2 * n * kLine + lane).v,
                         squared_distance(tile, centre, (2 * n + 1) * kLine + lane).v);
    }
    if (!curve)
      pairs = {hn::Min(pairs[0].v, pairs[1].v), hn::Min(pairs[2].v, pairs[3].v), pairs[2],
               pairs[3]};
#pragma GCC unroll 4
    for (Index n = 0; n < 4; ++n) store(pairs[n], &least[n][lane]);
  }
  const auto of_four = [](const double* x) {
    return std::min(std::min(x[0], x[1]), std::min(x[2], x[3]));
  };
  for (Index q = 0; q < 4; ++q) {
    found.quarters[q] = curve ? std::min(of_four(least[q].data()), of_four(&least[q][4]))
                              : of_four(&least[q / 2][4 * (q % 2)]);
  }
  found.least = of_four(found.quarters.data());
  return found;
}

HWY_FLATTEN double least_tile_cosine(const Tile& tile, const Spot& spot, double distance,
                                     const Vec3& direction) {
  const Vec3 centre = spot.from(tile);
  const Pack3 along{direction[0], direction[1], direction[2]};
  Pack least = 1.0;
  for (Index k = 0; k < Tile::kPoints; k += kLanes) {
    least = hn::Min(least.v, select(squared_distance(tile, centre, k) < distance * distance,
                                    dot(along, load_vector(tile.normal, k)), 1.0)
                                 .v);
  }
  return hn::GetLane(hn::MinOfLanes(Tag(), least.v));
}

void divide_tile(const Tile& tile, double* values, Index lists) {
  for (Index k = 0; k < Tile::kPoints; k += kLanes) {
    const Pack weight = load(&tile.weight[k]);
    const Pack factor = select(0.0 < weight, tile.cells[k / kLine] / weight, 0.0);
    for (double* list = values + k; list < values + lists * Tile::kPoints; list += Tile::kPoints)
      store(factor * load(list), list);
  }
}

double tile_product(const double* a, const double* b) {
  Pack even = 0.0;
  Pack odd = 0.0;
  for (Index k = 0; k < Tile::kPoints; k += Index{2} * kLanes) {
    even += load(a + k) * load(b + k);
    odd += load(a + k + kLanes) * load(b + k + kLanes);
  }
  return sum_of_lanes(even + odd);
}

}  // namespace zq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace zq {
namespace {

/// The punctured sum has these very numbers, so that a row can take them back exactly.
void copy_nodes(Tile& tile) {
  const Body& body = tile.chart->body();
  const Grid& grid = tile.grid();
  std::array<double, 2> squares{};
  const int span = Tile::span(grid, 0);
  for (int line = 0; line < Tile::span(grid, 1) && tile.first[1] + line < grid.nv; ++line) {
    const Index first = tile.first[0] + grid.nu * (tile.first[1] + line);
    const Index count = std::min<Index>(span, grid.nu - tile.first[0]);
    const Index place = Index{line} * span;
    for (int c = 0; c < 3; ++c) {
      std::copy_n(&body.points().axis[c][first], count, &tile.point[c][place]);
      std::copy_n(&body.normals().axis[c][first], count, &tile.normal[c][place]);
    }
    std::copy_n(&body.weights()[first], count, &tile.weight[place]);
    for (int axis = 0; axis < grid.axes(); ++axis) {
      for (Index node = first; node < first + count; ++node)
        squares[axis] = std::max(squares[axis], dot(body.step(axis, node), body.step(axis, node)));
    }
  }
  tile.step = {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

/// Returns each line's weight over that of equal steps. Lines beyond the grid's end repeat its
/// last.
std::array<double, Tile::kLine> place_lines(Tile& tile) {
  const Grid& grid = tile.grid();
  const Index count = Tile::count(grid, 1, tile.depth[1]);
  const double fraction = fraction_at(tile.depth[1]);
  std::array<double, Tile::kLine> stretch{};
  for (int line = 0; line < Tile::kLine; ++line) {
    const Index j = std::min(tile.first[1] + line, count - 1);
    const Row row = tile.shift ? row_at(grid, static_cast<double>(j) * fraction + *tile.shift)
                               : row_of(grid, tile.depth[1], j);
    tile.rows[line] = row.place;
    stretch[line] = row.weight;
    tile.cells[line] = fraction_at(tile.depth[0]) * fraction * row.weight * row.girth;
  }
  return stretch;
}

}  // namespace

void shape_tile(Tile& tile) {
  tile.origin = {};
  const std::array<double, Tile::kLine> stretch = place_lines(tile);
  if (tile.depth == Depth{}) {
    copy_nodes(tile);
  } else {
    ZQ_DISPATCH(shape_fine_tile)(tile);
    for (int line = 0; line < Tile::kLine; ++line) {
      for (int k = 0; k < Tile::kLine; ++k) tile.weight[line * Tile::kLine + k] *= stretch[line];
    }
  }
  if (tile.holds(Tile::kPoints - 1)) return;
  constexpr double kFarAway = 1e30;
  for (int k = 0; k < Tile::kPoints; ++k) {
    if (tile.holds(k)) continue;
    for (int c = 0; c < 3; ++c) {
      tile.point[c][k] = c == 0 ? kFarAway : 0;
      tile.normal[c][k] = 0;
    }
    tile.weight[k] = 0;
  }
}

void interpolate(const Interpolant& data, const Tile& tile, double* values) {
  ZQ_DISPATCH(interpolate_tile)(data, tile, values);
}

Range spread_along(const Basis& basis, int factor, const Tile& tile, const double* values,
                   Index channels, double* sums, Index stride) {
  return ZQ_DISPATCH(spread_tile_along)(basis, factor, tile, values, channels, sums, stride);
}

void spread_across(const Basis& basis, int factor, const Tile& tile, Index channels, double* sums,
                   Index stride, Range columns, const std::function<double*(Index)>& line) {
  const PlacedTaps v = taps_for(basis, factor, tile, 1, tile.first[1]);
  std::array<double*, Taps::kMost> to{};
  for (Index b = 0; b < v.taps->size; ++b) to[b] = line(v.first + b);
  ZQ_DISPATCH(spread_tile_across)
  (*v.taps, Tile::span(tile.grid(), 1), channels, sums, stride, columns, to.data());
}

void divide_by_area(const Tile& tile, double* values, Index lists) {
  ZQ_DISPATCH(divide_tile)(tile, values, lists);
}

TileView view(const Tile& tile, const Spot& spot) { return ZQ_DISPATCH(view_tile)(tile, spot); }

double least_cosine(const Tile& tile, const Spot& spot, double distance, const Vec3& direction) {
  return ZQ_DISPATCH(least_tile_cosine)(tile, spot, distance, direction);
}

double inner_product(const double* a, const double* b) { return ZQ_DISPATCH(tile_product)(a, b); }

}  // namespace zq
#endif
