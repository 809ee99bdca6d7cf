#include "geometry/sphere.h"

#include <map>
#include <tuple>

#include "geometry/fourier.h"
#include "geometry/interpolation.h"
#include "geometry/seams.h"
#include "geometry/spectrum.h"
#include "rules/gauss.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/messages.h"
#include "support/threads.h"

namespace zq {
namespace {

using Weights = std::vector<std::vector<double>>;

/// Row k of the result is the sum over j of weights[k][j] times row j.
template <class Value>
std::vector<Value> combine_rows(const std::vector<Value>& rows, const Weights& weights) {
  // A strip of all rows stays in the cache.
  constexpr Index kStrip = 64;
  const Index count = std::ssize(weights[0]);
  const Index width = std::ssize(rows) / count;
  std::vector<Value> combined(weights.size() * width);
  const auto add_strip = [&](Range strip) {
    for (Index k = 0; k < std::ssize(weights); ++k) {
      Value* const sums = &combined[k * width];
      const double* weight = weights[k].data();
      const Value* row = rows.data();
      for (Index left = count; left >= 4; left -= 4, weight += 4, row += 4 * width) {
        const std::array w{weight[0], weight[1], weight[2], weight[3]};
#pragma omp simd
        for (Index i = strip.first; i < strip.last; ++i)
          sums[i] += (w[0] * row[i] + w[1] * row[i + width]) +
                     (w[2] * row[i + 2 * width] + w[3] * row[i + 3 * width]);
      }
      for (Index left = count % 4; left > 0; --left, ++weight, row += width) {
        for (Index i = strip.first; i < strip.last; ++i) sums[i] += *weight * row[i];
      }
    }
  };
  parallel_pieces(width, kStrip, add_strip);
  return combined;
}

/// cos a - cos b, without cancellation.
Extended cosine_gap(Extended a, Extended b) {
  return 2 * std::sin((a + b) / 2) * std::sin((b - a) / 2);
}

/// Lagrange's polynomials in the cosine, at so many equal steps from pole to pole.
Weights polynomials_at_steps(const std::vector<double>& angles, Index steps) {
  std::vector<Extended> scales(angles.size(), 1);
  for (std::size_t j = 0; j < angles.size(); ++j) {
    for (std::size_t other = 0; other < j; ++other) {
      const Extended gap = 2 * cosine_gap(angles[j], angles[other]);
      scales[j] /= gap;
      scales[other] /= -gap;
    }
  }
  Weights rows(steps + 1);
  std::vector<Extended> terms(angles.size());
  for (Index k = 0; k <= steps; ++k) {
    Extended sum = 0;
    for (std::size_t j = 0; j < angles.size(); ++j) {
      const Extended gap = cosine_gap(k * kExtendedPi / steps, angles[j]);
      sum += terms[j] = scales[j] / (gap == 0 ? 1e-60L : gap);
    }
    for (const Extended term : terms) rows[k].push_back(static_cast<double>(term / sum));
  }
  return rows;
}

// Along a meridian and its opposite, the even part is a polynomial in the cosine, and the odd part
// is the sine times one. With an even number of meridians, the second half are those opposites.
Field cover_with(const Weights& polynomials, const std::vector<double>& angles, const Field& values,
                 const Grid& grid, bool odd) {
  const double sign = odd ? -1 : 1;
  const bool paired = grid.nu % 2 == 0;
  const Index width = std::ssize(values) / grid.nv;
  const Index own = paired ? width / 2 : width;
  const Field between =
      paired ? Field()
             : filter(values, grid, 0, [](Index mode) { return mode % 2 == 0 ? 1.0 : -1.0; });
  const Complex* const opposite = paired ? &values[own] : between.data();
  Field parts(2 * own * grid.nv);
  for (Index j = 0; j < grid.nv; ++j) {
    const double cosecant = 1 / std::sin(angles[j]);
    for (Index i = 0; i < own; ++i) {
      const Complex here = 0.5 * values[j * width + i];
      const Complex there = 0.5 * sign * opposite[j * width + i];
      parts[2 * (j * own + i)] = here + there;
      parts[2 * (j * own + i) + 1] = cosecant * (here - there);
    }
  }
  parts = combine_rows(parts, polynomials);
  Field cover(2 * values.size());
  for (Index row = 0; row < 2 * grid.nv; ++row) {
    const Complex* const part = &parts[2 * own * std::min(row, 2 * grid.nv - row)];
    const auto sine = static_cast<double>(std::sin(row * kExtendedPi / grid.nv));
    for (Index i = 0; i < own; ++i) {
      cover[row * width + i] = part[2 * i] + sine * part[2 * i + 1];
      if (paired) cover[row * width + own + i] = sign * (part[2 * i] - sine * part[2 * i + 1]);
    }
  }
  return !paired && is_real(values) ? real_part(std::move(cover)) : cover;
}

std::vector<double> gauss_angles(Index count) {
  std::vector<double> angles;
  for (const GaussNode& node : gauss_nodes(count)) angles.push_back(node.angle);
  return angles;
}

/// Each thread keeps the weights for its last few sizes, since a solve goes back and forth between
/// its grids.
template <class Make>
const Weights& remembered(std::array<Index, 2> size, const Make& make) {
  constexpr std::size_t kSizes = 6;
  thread_local std::map<std::array<Index, 2>, Weights> known;
  if (known.contains(size)) return known[size];
  if (known.size() == kSizes) known.clear();
  return known[size] = make();
}

const Weights& ring_weights(Index cover_rows, Index rings) {
  return remembered({cover_rows, rings}, [&] {
    Weights all;
    for (const GaussNode& ring : gauss_nodes(rings))
      all.push_back(cardinal_waves(cover_rows, ring.angle));
    return all;
  });
}

/// A deep grid has too many rings for a list, and many tiles of one thread share each.
GaussNode fine_ring(Index count, Index k) {
  constexpr std::size_t kMostKept = 100'000;
  thread_local std::map<std::array<Index, 2>, GaussNode> known;
  if (known.size() > kMostKept) known.clear();
  const auto [entry, fresh] = known.try_emplace({count, k});
  if (fresh) entry->second = gauss_node(count, k);
  return entry->second;
}

/// (j + offset) steps, with as much room at the other pole.
std::vector<double> equal_angles(Index count, double offset) {
  std::vector<double> angles(count);
  for (Index j = 0; j < count; ++j)
    angles[j] =
        kPi * (static_cast<double>(j) + offset) / (static_cast<double>(count - 1) + 2 * offset);
  return angles;
}

/// The largest distance along a line across an axis, from its first point.
double spread(const Samples& samples, int axis, Index place) {
  const Grid& grid = samples.grid;
  double largest = 0;
  for (Index line = 0; line < grid.lines(axis); ++line) {
    largest = std::max(largest, length(samples.points[grid.node(axis, line, place)] -
                                       samples.points[grid.node(axis, 0, place)]));
  }
  return largest;
}

/// Whether a ring is narrower than the next, and only a few steps wide.
bool closes_at(const Samples& samples, Index ring, Index next) {
  const Index nu = samples.grid.nu;
  double step = 0;
  for (Index i = 0; i < nu; ++i)
    step = std::max(step, length(samples.points[i + nu * ring] - samples.points[i + nu * next]));
  return spread(samples, 1, ring) < std::min(3 * step, spread(samples, 1, next));
}

}  // namespace

Grid cover_of(const Grid& grid) {
  Grid cover = grid;
  if (std::exchange(cover.sphere, false)) cover.nv *= 2;
  return cover;
}

Field to_cover(const Field& values, const Grid& grid, bool odd) {
  if (!grid.sphere) return values;
  const std::vector<double> angles = gauss_angles(grid.nv);
  return cover_with(remembered({grid.nv, 0}, [&] { return polynomials_at_steps(angles, grid.nv); }),
                    angles, values, grid, odd);
}

Vectors to_cover(const Vectors& values, const Grid& grid, bool odd) {
  if (!grid.sphere) return values;
  return map_coordinates(values, 3, [&](const Field& field) { return to_cover(field, grid, odd); });
}

std::vector<double> from_cover(std::vector<double> rows, const Grid& grid) {
  return grid.sphere ? combine_rows(rows, ring_weights(2 * grid.nv, grid.nv)) : std::move(rows);
}

Field from_cover(Field rows, const Grid& grid) {
  return grid.sphere ? to_rings(rows, 2 * grid.nv, grid.nv) : std::move(rows);
}

Field to_rings(const Field& rows, Index cover_rows, Index rings) {
  return combine_rows(rows, ring_weights(cover_rows, rings));
}

Index distinct_lines(const Grid& grid, int axis) {
  if (axis == 0) return grid.nv + (grid.sphere ? 1 : 0);
  return std::min(grid.period_size().nu, grid.sphere && grid.nu % 2 == 0 ? grid.nu / 2 : grid.nu);
}

Row row_of(const Grid& grid, int depth, Index j) {
  const double fraction = 1 / static_cast<double>(Index{1} << depth);
  if (!grid.sphere) return {.place = fraction * static_cast<double>(j)};
  const GaussNode ring = depth == 0 ? gauss_nodes(grid.nv)[j] : fine_ring(grid.nv << depth, j);
  const double step = kPi / static_cast<double>(grid.nv);
  const double girth = std::sin(ring.angle);
  return {.place = ring.angle / step,
          .girth = girth,
          .weight = ring.weight / (fraction * step * girth)};
}

Row row_at(const Grid& grid, double place) {
  return {.place = place,
          .girth = grid.sphere ? std::sin(place * (kPi / static_cast<double>(grid.nv))) : 1};
}

std::vector<Place> poles_of(const Grid& grid) {
  if (!grid.sphere) return {};
  return {{0, 0}, {0, static_cast<double>(grid.nv)}};
}

double steps_between(const Grid& grid, Index a, Index b) {
  if (grid.sphere) {
    return length(direction_at(grid, grid.place_of(a)) - direction_at(grid, grid.place_of(b))) *
           static_cast<double>(std::min(grid.nv, grid.nu / 2)) / kPi;
  }
  const auto steps = [&](Index difference, Index count) {
    return grid.periodic ? std::min(std::abs(difference), count - std::abs(difference))
                         : std::abs(difference);
  };
  return static_cast<double>(std::max(steps(a % grid.nu - b % grid.nu, grid.nu),
                                      steps(a / grid.nu - b / grid.nu, grid.nv)));
}

Vec3 direction_at(const Grid& grid, Place place) {
  const double u = 2 * kPi * place[0] / static_cast<double>(grid.nu);
  const double v = kPi * place[1] / static_cast<double>(grid.nv);
  return {std::sin(v) * std::cos(u), std::sin(v) * std::sin(u), std::cos(v)};
}

std::vector<Vec3> directions_of(const Grid& grid) {
  Field around(grid.nu);
  for (Index i = 0; i < grid.nu; ++i)
    around[i] = std::polar(
        1.0, 2 * kPi * static_cast<double>(frequency(i, grid.nu)) / static_cast<double>(grid.nu));
  std::vector<Vec3> directions;
  directions.reserve(grid.nodes());
  for (const GaussNode& ring : gauss_nodes(grid.nv)) {
    const Complex down = std::polar(1.0, ring.angle);
    for (const Complex turn : around)
      directions.push_back({down.imag() * turn.real(), down.imag() * turn.imag(), down.real()});
  }
  return directions;
}

Place place_toward(const Grid& grid, const Vec3& direction) {
  const auto [x, y, z] = direction;
  return {std::atan2(y, x) / (2 * kPi) * static_cast<double>(grid.nu),
          std::atan2(std::hypot(x, y), z) / kPi * static_cast<double>(grid.nv)};
}

Place moved_on(const Grid& grid, Place start, Place move, double margin) {
  if (!grid.sphere) {
    for (int axis = 0; axis < grid.axes(); ++axis) {
      start[axis] += move[axis];
      if (!grid.periodic)
        start[axis] = std::clamp(start[axis], 0.0, static_cast<double>(grid.steps(axis)));
    }
    return start;
  }
  const auto rings = static_cast<double>(grid.nv);
  const double angle = 2 * kPi / static_cast<double>(grid.nu);
  const bool south = 2 * start[1] > rings;
  const double radius = south ? rings - start[1] : start[1];
  const Complex end(radius + (south ? -move[1] : move[1]), radius * move[0] * angle);
  // The margin never passes the first ring, which lies at 0.7 steps.
  const double distance = std::max(std::abs(end), std::min(margin * rings / kPi, 0.5));
  return {start[0] + std::arg(end) / angle, south ? rings - distance : distance};
}

bool has_poles(const Samples& samples, int axis) {
  const Index count = samples.grid.count(axis);
  return samples.grid.dimension == 3 && count > 2 &&
         std::max(spread(samples, axis, 0), spread(samples, axis, count - 1)) <
             1e-6 * spread(samples, axis, count / 2);
}

void move_to_rings(Samples& samples) {
  samples.grid.check();
  close_seams(samples);
  const Grid grid = samples.grid;
  const bool poles = has_poles(samples, 1);
  Grid rows = grid;
  if (poles) rows.nv -= 2;
  rows.check();
  Vectors given;
  for (Index node = 0; node < rows.nodes(); ++node)
    given.push_back(samples.points[node + (poles ? grid.nu : 0)]);

  std::vector<std::vector<double>> readings{equal_angles(rows.nv, 1)};
  if (!poles) readings = {gauss_angles(rows.nv), equal_angles(rows.nv, 0.5), readings[0]};
  std::size_t best = 0;
  double least = std::numeric_limits<double>::infinity();
  Vectors cover;
  for (std::size_t k = 0; k < readings.size(); ++k) {
    const Weights polynomials = polynomials_at_steps(readings[k], rows.nv);
    Vectors points = map_coordinates(given, 3, [&](const Field& field) {
      return cover_with(polynomials, readings[k], field, rows, false);
    });
    const double roughness =
        spectrum_of(as_field(points, 3), cover_of(rows)).sum(1, [](double frequency) {
          return std::pow(frequency, 8);
        });
    if (!(roughness < least / 3)) continue;
    std::tie(best, least, cover) = std::tuple(k, roughness, std::move(points));
  }
  if (!poles && !(closes_at(samples, 0, 1) && closes_at(samples, grid.nv - 1, grid.nv - 2))) {
    throw InputError(
        "the sphere does not close at its poles; give rings from pole to pole, with the longitude "
        "running fastest");
  }
  if (!poles && best == 0) return;
  warn(
      "the points lie on equally spaced latitudes, and are moved to the {} Gauss-Legendre ones; "
      "densities and data belong to those nodes",
      grid.nv);
  samples.points = map_coordinates(
      cover, 3, [&](const Field& field) { return to_rings(field, 2 * rows.nv, grid.nv); });
  samples.tangents = {};
  samples.grid.spacing = {};
}

}  // namespace zq
