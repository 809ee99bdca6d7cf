#include "geometry/interpolation/interpolation.h"

#include <algorithm>
#include <functional>
#include <limits>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/fourier.h"
#include "rules/differences.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Changes the values on one grid line in place.
using LineMap = std::function<void(Field&)>;

/// Applies a map to every line along `axis`, whose length becomes `length`. Each piece of work
/// makes its own map, which holds its transforms.
Field map_lines(const Field& values, const Grid& grid, int axis, Index length,
                const std::function<LineMap()>& make_map) {
  Grid mapped = grid;
  (axis == 0 ? mapped.nu : mapped.nv) = length;
  const Index components = std::ssize(values) / grid.nodes();
  Field result(mapped.nodes() * components);
  parallel_pieces(grid.lines(axis) * components, 64, [&](Range lines) {
    const LineMap map = make_map();
    const Index stride = components * (axis == 0 ? 1 : grid.nu);
    Field line;
    for (Index l = lines.first; l < lines.last; ++l) {
      const auto [own, c] = std::div(l, components);
      const Complex* const from = &values[grid.node(axis, own, 0) * components + c];
      Complex* const to = &result[mapped.node(axis, own, 0) * components + c];
      line.resize(grid.count(axis));
      for (Index k = 0; k < grid.count(axis); ++k) line[k] = from[k * stride];
      map(line);
      for (Index k = 0; k < length; ++k) to[k * stride] = line[k];
    }
  });
  return result;
}

LineMap periodic_derivative(Index n, double spacing, double noise) {
  return [=, fourier = std::make_shared<Fourier>(n)](Field& line) {
    fourier->analyse(line);
    const double rate = 2 * kPi / (static_cast<double>(n) * spacing);
    for (Index k = 0; k < n; ++k) {
      const bool dropped = 2 * k == n || std::norm(line[k]) < noise * noise;
      line[k] *= Complex(0, dropped ? 0 : rate * static_cast<double>(frequency(k, n)));
    }
    fourier->synthesise(line);
  };
}

LineMap open_derivative(Index n, double spacing) {
  return [=, differences = OpenDifferences(n, kPatchWidth)](Field& line) {
    Field derivative(n);
    for (Index i = 0; i < n; ++i) {
      for (Index j = differences.start(i); j < differences.start(i) + differences.width(); ++j) {
        derivative[i] += differences.weight(i, j, 1) / spacing * (line[j] - line[i]);
      }
    }
    line = derivative;
  };
}

LineMap open_resampling(Index n, Index m) {
  return [=, differences = OpenDifferences(n, kPatchWidth)](Field& line) {
    Field values(m);
    for (Index k = 0; k < m; ++k) {
      const double place = static_cast<double>(k * (n - 1)) / static_cast<double>(m - 1);
      const Index i = std::lround(place);
      for (Index j = differences.start(i); j < differences.start(i) + differences.width(); ++j) {
        double weight = 0;
        for (auto a = static_cast<int>(differences.width()); a-- > 0;) {
          weight = weight * (place - static_cast<double>(i)) + differences.weight(i, j, a);
        }
        values[k] += weight * line[j];
      }
    }
    line = values;
  };
}

}  // namespace

Vectors map_coordinates(const Vectors& values, int dimension,
                        const std::function<Field(const Field&)>& map) {
  Field field(values.size());
  for (Index i = 0; i < values.size(); ++i) field[i] = {values.axis[0][i], values.axis[1][i]};
  field = map(field);
  Vectors result(std::ssize(field));
  for (Index i = 0; i < result.size(); ++i) result.set(i, {field[i].real(), field[i].imag(), 0});
  if (dimension == 3) {
    field = map(Field(values.axis[2].begin(), values.axis[2].end()));
    for (Index i = 0; i < result.size(); ++i) result.axis[2][i] = field[i].real();
  }
  return result;
}

std::vector<double> cardinal_waves(Index count, double angle) {
  std::vector<double> weights(count);
  const Extended wave = std::sin(count * Extended(angle) / 2) / count;
  for (Index k = 0; k < count; ++k) {
    const Extended half = Extended(angle) / 2 - k * kExtendedPi / count;
    // So near a node, the two sines are too small to divide.
    const Extended own = std::abs(half * count) < 0.1 ? std::sin(count * half) / count
                         : k % 2 == 0                 ? wave
                                                      : -wave;
    // Within a quarter turn of 0, a double loses nothing, and is much quicker.
    const int turns = half > kPi / 2 ? 1 : half < -kPi / 2 ? -1 : 0;
    const auto rest = static_cast<double>(half - turns * kExtendedPi);
    const double divisor = count % 2 == 0 ? std::tan(rest)
                           : turns == 0   ? std::sin(rest)
                                          : -std::sin(rest);
    weights[k] = half == 0 ? 1 : static_cast<double>(own / divisor);
  }
  return weights;
}

double noise_level(const Vectors& values) {
  double largest = 0;
  for (const auto& axis : values.axis) {
    for (const double value : axis) largest = std::max(largest, std::abs(value));
  }
  return std::numeric_limits<double>::epsilon() * largest;
}

Vectors differentiate(const Vectors& values, const Grid& grid, int axis) {
  if (grid.periodic && !grid.wraps(axis)) {
    return map_coordinates(differentiate(to_cover(values, grid), cover_of(grid), axis), 3,
                           [&](const Field& field) { return from_cover(field, grid); });
  }
  const Index n = grid.count(axis);
  const double noise = noise_level(values);
  return map_coordinates(values, grid.dimension, [&](const Field& field) {
    return map_lines(field, grid, axis, n, [&] {
      return grid.periodic ? periodic_derivative(n, grid.spacing[axis], noise)
                           : open_derivative(n, grid.spacing[axis]);
    });
  });
}

// Modes beyond the new grid's band fold onto it, so that the new points lie on the interpolant.
Field filter(const Field& values, const Grid& grid, int axis, const std::vector<double>& gains,
             Index count) {
  const Index n = grid.count(axis);
  const Index width = std::ssize(values) / (axis == 0 ? grid.nodes() : n);
  Field modes = values;
  Lists{modes, n, width}.analyse();
  Field result(modes.size() / n * count);
  for (Index block = 0; block * n * width < std::ssize(modes); ++block) {
    for (Index k = 0; k < n; ++k) {
      const auto add = [&](Index mode, double share) {
        const double gain = share * gains[std::abs(mode)];
        const Complex* const from = &modes[(block * n + k) * width];
        Complex* const to =
            &result[(block * count + wrap(mode < 0 ? mode + count : mode, count)) * width];
        for (Index c = 0; c < width; ++c) to[c] += gain * from[c];
      };
      add(frequency(k, n), 2 * k == n ? 0.5 : 1);
      if (2 * k == n) add(-k, 0.5);
    }
  }
  Lists{result, count, width}.synthesise();
  return result;
}

Field filter(const Field& values, const Grid& grid, int axis,
             const std::function<double(Index)>& gain) {
  std::vector<double> gains(grid.count(axis) / 2 + 1);
  for (Index mode = 0; mode < std::ssize(gains); ++mode) gains[mode] = gain(mode);
  return filter(values, grid, axis, gains, grid.count(axis));
}

Field resample(const Field& values, const Grid& from, const Grid& to) {
  if (from.periodic && !from.wraps(1) && from.nv != to.nv) {
    Grid rings = from;
    rings.nv = to.nv;
    return resample(to_rings(to_cover(values, from), 2 * from.nv, to.nv), rings, to);
  }
  Field result = values;
  Grid current = from;
  // An axis that shrinks goes first, so that the grid in between is no larger than both.
  for (const int axis : to.nu > from.nu ? std::array{1, 0} : std::array{0, 1}) {
    const Index n = from.count(axis);
    const Index m = to.count(axis);
    if (n == m) continue;
    result = from.periodic
                 ? filter(result, current, axis, std::vector<double>(n / 2 + 1, 1), m)
                 : map_lines(result, current, axis, m, [&] { return open_resampling(n, m); });
    (axis == 0 ? current.nu : current.nv) = m;
  }
  return result;
}

Vectors resample(const Vectors& values, const Grid& from, const Grid& to) {
  return map_coordinates(values, from.dimension,
                         [&](const Field& field) { return resample(field, from, to); });
}

}  // namespace zq
