#pragma once

#include "geometry/bodies/grid.h"

namespace zq {

/// Waves of up to this many radians a step, and the sum of their amplitudes.
struct Band {
  double frequency = 0;
  double amplitude = 0;
};

/// How fast some data vary along each axis of a grid, on the line where they vary most. Amplitudes
/// are relative to the data's largest value, and round-off counts as 0.
struct Spectrum {
  std::array<std::vector<Band>, 2> axes;

  /// The sum over an axis of amplitude times weight(frequency).
  template <class Weight>
  [[nodiscard]] double sum(int axis, const Weight& weight) const {
    double total = 0;
    for (const Band& band : axes[axis]) total += band.amplitude * weight(band.frequency);
    return total;
  }
  /// Adds the bands of other data on the same grid.
  void include(const Spectrum& other);
  /// Raises its bands to those of other data on a like grid, so that it bounds either.
  void cover(const Spectrum& other);
  /// The bands of the interpolant on a grid with so many times the nodes.
  [[nodiscard]] Spectrum on_finer_grid(std::array<Index, 2> factors) const;

  /// The amplitude in the top eighth of the band, and its ratio to that in the eighth below.
  struct Tail {
    double amplitude = 0;
    double decay = 0;
    /// The ratio to it of what lies a whole band beyond, which the grid takes for its longest
    /// waves.
    double far_decay = 0;
    /// The ratio to it of the first modes that are lost. An even count loses the sine of its last.
    double onset = 0;
    /// The lowest mode that it holds.
    Index first_mode = 0;
    /// If it is inferred from the modes before it, and not seen: the lowest of those, and its ratio
    /// to them.
    Index first_stand_in = 0;
    double stand_in_share = 0;
    /// The sum of a series that falls at this rate, over its first term. Noise counts as four
    /// terms.
    [[nodiscard]] double series() const { return 1 / std::max(1 - decay, 0.25); }
    /// What lies beyond the band, if the decay goes on.
    [[nodiscard]] double lost() const { return amplitude * onset * series(); }
    [[nodiscard]] double aliased() const { return amplitude * far_decay * series(); }
  };
  std::array<Tail, 2> tails{};
  [[nodiscard]] double lost() const { return tails[0].lost() + tails[1].lost(); }
  [[nodiscard]] double aliased() const { return tails[0].aliased() + tails[1].aliased(); }
};

/// Of a field with any number of components. It is taken as periodic. On patches it is empty.
Spectrum spectrum_of(const Field& field, const Grid& grid);

/// The coordinates as the components of a field, with x + iy as one.
Field as_field(const Vectors& vectors, int dimension);

/// A field like the error of interpolating this one: its tail, as large as what is lost beyond the
/// band, plus the long waves that the grid takes far higher ones for.
Field likely_error(const Field& own, const Grid& own_grid, const Spectrum& spectrum);

}  // namespace zq
