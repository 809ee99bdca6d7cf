#include "geometry/interpolation/spectrum.h"

#include <map>
#include <mutex>
#include <numeric>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/interpolation.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// A band spans at most this share of its frequency, and of the whole axis. Its modes all count as
/// its highest, which overstates a spline's error, a power of 16, by at most (9 / 8)^16 = 7.
constexpr Index kBandsAnOctave = 8;
constexpr Index kBandsAnAxis = 64;
/// Of a Fourier coefficient, relative to the largest value: two roundings, of the data and of the
/// transform.
constexpr double kRoundOff = 4e-16;
/// A mode above this is no round-off, even after the data were interpolated or differentiated.
constexpr double kFilledMode = 25 * kRoundOff;
/// The tail and the stretches before it are each one of so many parts of the band.
constexpr Index kEighths = 8;

/// The number of modes in the tail. It is an eighth of the band, but an even number where that is
/// at most a quarter, since a mirror symmetry empties every other mode. Data with more symmetry
/// fill only every few modes, and the tail always holds one of those.
Index tail_modes(const std::vector<double>& modes, Index count, Index periods) {
  Index spacing = 0;
  Index filled = 0;
  for (Index k = 1; k < std::ssize(modes); ++k) {
    if (modes[k] < kFilledMode) continue;
    spacing = std::gcd(spacing, k);
    ++filled;
  }
  const Index band = count / 2;
  const Index width =
      std::max(2 * ceil_div(band / kEighths, 2), std::clamp<Index>(band / (kEighths / 2), 1, 2));
  // Any one or two modes have a common spacing, so it takes three to show a symmetry.
  return std::max({width, filled > 2 ? spacing : 1, std::min(periods, band / 2)});
}

/// For each mode from 0 to count / 2, its largest amplitude on the first lines, in any component.
std::vector<double> largest_modes(const Field& field, const Grid& grid, int axis, Index distinct) {
  const Index count = grid.count(axis);
  const Index components = std::ssize(field) / grid.nodes();
  std::vector<double> squares(count / 2 + 1);
  std::mutex mutex;
  parallel_pieces(distinct * components, 64, [&](Range lines) {
    Fourier fourier(count);
    Field line;
    std::vector<double> own(squares.size());
    for (Index l = lines.first; l < lines.last; ++l) {
      line.resize(count);
      for (Index k = 0; k < count; ++k)
        line[k] = field[grid.node(axis, l / components, k) * components + l % components];
      fourier.analyse(line);
      for (Index k = 0; k < count; ++k) {
        double& square = own[std::abs(frequency(k, count))];
        square =
            std::max(square, line[k].real() * line[k].real() + line[k].imag() * line[k].imag());
      }
    }
    const std::lock_guard lock(mutex);
    for (std::size_t k = 0; k < own.size(); ++k) squares[k] = std::max(squares[k], own[k]);
  });
  for (Index k = 0; k < std::ssize(squares); ++k) {
    const double size = std::sqrt(squares[k]);
    squares[k] = size < kRoundOff ? 0 : (k == 0 || 2 * k == count ? 1 : 2) * size;
  }
  return squares;
}

/// An even count sees only the cosine of its last mode, and data with a mirror symmetry may have
/// only the sine. So where three modes in a row, or every other one, fall toward the last, it is
/// taken to follow them.
void restore_last_mode(std::vector<double>& modes) {
  const Index last = std::ssize(modes) - 1;
  for (Index step = 1; step <= 2 && 3 * step <= last; ++step) {
    const auto before = [&](Index k) { return modes[last - k * step]; };
    if (before(1) > kFilledMode && before(2) > before(1) && before(3) > before(2) &&
        modes[last] < kFilledMode)
      modes[last] = before(1) * before(1) / before(2);
  }
}

double sum_of(const std::vector<double>& modes, Index first, Index end) {
  return std::accumulate(modes.begin() + std::max<Index>(first, 0),
                         modes.begin() + std::max<Index>(end, 0), 0.0);
}

/// Under the law k^-power, the ratio of one eighth of the band to another. Eighths count down from
/// 0 at the band's end, so -1 is the first that is lost.
double power_law(double power, double to, double from) {
  return std::pow((kEighths - 0.5 - from) / (kEighths - 0.5 - to), power);
}

/// A jump's modes fall like k^-1, and a kink's like k^-2. Laws steeper than k^-4 fall by 20 over
/// the upper half of the band, and pass for geometric ones.
constexpr double kJumpPower = 1;
constexpr double kKinkPower = 2;
constexpr double kSteepestPower = 4;
/// The top eighth's aliases are smaller than it by the decay, so below this they change it by less
/// than a quarter, and it is taken as it is.
constexpr double kFastDecay = 0.25;
/// The logarithm of the decay over eighths 5 to 3, over that over 3 to 1, is 1 for a geometric law
/// and 1.6 for every power law. The line is drawn a third of the way, since mistaking a power law
/// would understate the error.
constexpr double kSlowingDown = 1.2;
/// A tail is hidden if the nodes show less than this share of it.
constexpr double kSeenShare = 0.25;
/// A mode and its alias of the same size may add up to twice as much, or cancel.
constexpr double kModeAndAlias = 2;

/// At the very end of the band, modes add to their aliases or cancel with them, so the decay before
/// counts too. Analytic data fall geometrically. Under a power law, as at a kink or with noise, the
/// decay slows down as it goes, and far more is lost.
///
/// What it finds lost is about the largest error of interpolation, if the data's singularity lies
/// near a node. Midway between two, all the last modes cancel and the nodes hide it: the error is
/// then up to 4 times more for a pole, 12 for a jump in the third derivative, and 40 for a kink.
Spectrum::Tail tail_of(const std::vector<double>& modes, Index width) {
  const auto eighth = [&](Index k) {
    return sum_of(modes, std::ssize(modes) - (k + 1) * width, std::ssize(modes) - k * width);
  };
  // The mean ratio of an eighth to the one before, and at most 1.
  const auto decay = [&](Index to, Index from) {
    return eighth(to) < eighth(from)
               ? std::pow(eighth(to) / eighth(from), 1 / static_cast<double>(from - to))
               : 1;
  };
  const auto over_a_band = [](double rate) { return std::pow(std::min(rate, 1.0), kEighths); };
  if (eighth(0) == 0) return {};
  const double before = decay(1, 3);
  if (before == 1) {
    return {.amplitude = eighth(0),
            .decay = decay(0, 1),
            .far_decay = over_a_band(kModeAndAlias * decay(0, 1))};
  }
  const double last = std::max(decay(0, 1), before);
  const bool slow = before > kFastDecay;
  const double amplitude = std::max(eighth(0), slow ? last * eighth(1) : 0);
  const bool slowing = std::log(decay(3, 5)) < kSlowingDown * std::log(before);
  const bool rougher_than_a_kink = last > power_law((kJumpPower + kKinkPower) / 2, 0, 1);
  if (!slow || !(slowing || rougher_than_a_kink)) {
    return {
        .amplitude = amplitude, .decay = last, .far_decay = over_a_band(std::sqrt(before * last))};
  }
  // The power whose decay from eighth 2 to 1, midway between the two that were measured, is `last`.
  const double power = std::log(last) / std::log(power_law(1, 1, 2));
  return {.amplitude = std::max(amplitude, eighth(2) * power_law(kSteepestPower, 0, 2)),
          .decay = std::max(last, power_law(kSteepestPower, -1, 0)),
          .far_decay = power_law(std::min(power, kSteepestPower), -kEighths, 0)};
}

/// For each place along an axis of the cover, the factor from a field's tail to its likely error.
/// The grid takes the modes beyond its band for ever longer waves, so the factor holds waves that
/// move the tail down the band. Those between its ends count where the tail falls fast: a wave's
/// field may fade faster still, and then they reach a target best.
std::vector<double> alias_factors(const Spectrum::Tail& tail, const Grid& grid, int axis) {
  constexpr int kMoves = 4;
  constexpr double kFastFarDecay = 1e-2;
  const Index count = cover_of(grid).count(axis);
  // The moves keep the field's periods, and the symmetry of a sphere's cover.
  const bool covered = cover_of(grid).nodes() != grid.nodes();
  const Index unit = axis == 0 ? std::lcm(grid.periods, covered ? 2 : 1) : 1;
  const double offset = covered && axis == 1 ? 0.5 : 0;
  std::vector<double> factors(count);
  for (Index place = 0; place < count; ++place) {
    const double angle =
        2 * kPi * (static_cast<double>(place) + offset) / static_cast<double>(count);
    // A tail of one mode has one parity, to which a distant target may be blind.
    const double spread =
        count < 2 * kEighths ? 1 + std::cos(static_cast<double>(unit) * angle) / 2 : 1;
    double factor = tail.onset + (place % 2 == 0 ? spread : -spread) * tail.far_decay;
    for (int move = 1; tail.far_decay < kFastFarDecay && move <= kMoves; ++move) {
      const auto modes =
          static_cast<double>(unit * ceil_div(move * tail.first_mode, kMoves * unit));
      factor += std::pow(tail.far_decay, 1.0 * move / kMoves) * (1 + std::cos(modes * angle));
    }
    factors[place] = tail.series() * factor;
  }
  return factors;
}

}  // namespace

void Spectrum::include(const Spectrum& other) {
  for (int axis = 0; axis < 2; ++axis) {
    axes[axis].insert(axes[axis].end(), other.axes[axis].begin(), other.axes[axis].end());
    if (other.tails[axis].lost() > tails[axis].lost()) tails[axis] = other.tails[axis];
  }
}

void Spectrum::cover(const Spectrum& other) {
  for (int axis = 0; axis < 2; ++axis) {
    std::map<double, std::array<double, 2>> sums;
    for (const Band& band : axes[axis]) sums[band.frequency][0] += band.amplitude;
    for (const Band& band : other.axes[axis]) sums[band.frequency][1] += band.amplitude;
    axes[axis].clear();
    for (const auto& [frequency, both] : sums)
      axes[axis].push_back({frequency, std::max(both[0], both[1])});
    if (other.tails[axis].lost() > tails[axis].lost()) tails[axis] = other.tails[axis];
  }
}

Spectrum Spectrum::on_finer_grid(std::array<Index, 2> factors) const {
  Spectrum finer{.axes = axes};
  for (int axis = 0; axis < 2; ++axis) {
    for (Band& band : finer.axes[axis]) band.frequency /= static_cast<double>(factors[axis]);
  }
  return finer;
}

Spectrum spectrum_of(const Field& field, const Grid& grid) {
  Spectrum spectrum;
  const double largest = largest_size(field);
  if (!std::isnormal(largest) || grid.graded) return spectrum;
  const Field unit = to_cover(scaled(1 / largest, field), grid);
  const Grid cover = cover_of(grid);
  for (int axis = 0; axis < grid.axes(); ++axis) {
    std::vector<double> modes = largest_modes(unit, cover, axis, distinct_lines(grid, axis));
    // The rings give their cover no last mode.
    if (cover.count(axis) != grid.count(axis)) modes.pop_back();
    const std::vector<double> seen = modes;
    if (cover.count(axis) == grid.count(axis) && grid.count(axis) % 2 == 0)
      restore_last_mode(modes);
    const Index last = std::ssize(modes) - 1;
    // Bands widen with the frequency, so that long waves keep their own.
    for (Index k = 0, end = 0; k <= last; k = end) {
      end = std::min(k + 1 + std::min(k / kBandsAnOctave, last / kBandsAnAxis), last + 1);
      const double step = 2 * kPi / static_cast<double>(cover.count(axis));
      if (sum_of(modes, k, end) > 0)
        spectrum.axes[axis].push_back({step * static_cast<double>(end - 1), sum_of(modes, k, end)});
    }
    const Index width = tail_modes(modes, cover.count(axis), axis == 0 ? grid.periods : 1);
    Spectrum::Tail& tail = spectrum.tails[axis] = tail_of(modes, width);
    tail.first_mode = last + 1 - width;
    tail.first_stand_in = std::max<Index>(tail.first_mode - 2 * width, 0);
    if (const double before = sum_of(seen, tail.first_stand_in, tail.first_mode);
        before > 0 && sum_of(seen, tail.first_mode, last + 1) < kSeenShare * tail.amplitude)
      tail.stand_in_share = tail.amplitude / before;
    const Index last_counts = 2 * last == cover.count(axis) && width > 1 ? 1 : 0;
    tail.onset =
        std::pow(tail.decay, 1 - static_cast<double>(last_counts) / static_cast<double>(width));
  }
  return spectrum;
}

Field as_field(const Vectors& vectors, int dimension) {
  Field field;
  field.reserve(vectors.size() * (dimension - 1));
  for (Index node = 0; node < vectors.size(); ++node) {
    field.emplace_back(vectors.axis[0][node], vectors.axis[1][node]);
    if (dimension == 3) field.emplace_back(vectors.axis[2][node]);
  }
  return field;
}

Field likely_error(const Field& own, const Grid& own_grid, const Spectrum& spectrum) {
  const Field field = to_cover(own, own_grid);
  const Grid grid = cover_of(own_grid);
  const Index components = std::ssize(field) / grid.nodes();
  Field error(field.size());
  for (int axis = 0; axis < grid.axes(); ++axis) {
    const Spectrum::Tail tail = spectrum.tails[axis];
    if (tail.lost() == 0) continue;
    const Field top = filter(field, grid, axis, [&](Index mode) {
      return mode >= tail.first_mode ? 1 : mode >= tail.first_stand_in ? tail.stand_in_share : 0;
    });
    const std::vector<double> factors = alias_factors(tail, own_grid, axis);
    for (Index k = 0; k < std::ssize(error); ++k) {
      const Index node = k / components;
      error[k] += factors[axis == 0 ? node % grid.nu : node / grid.nu] * top[k];
    }
  }
  return from_cover(is_real(field) ? real_part(std::move(error)) : error, own_grid);
}

}  // namespace zq
