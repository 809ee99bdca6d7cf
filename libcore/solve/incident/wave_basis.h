#pragma once

#include "geometry/symmetry/copies.h"
#include "kernels/channels.h"

namespace zq {

/// Orthonormal harmonics over all directions, up to a degree. Those of light lie across their
/// direction, and have a helicity of 1 or -1. share/doc/method/t-matrices.md defines them.
struct WaveBasis {
  int dimension = 3;
  bool light = false;
  Index degree = 0;
  /// Waves are about this point, and angles are in this frame.
  Vec3 centre{};
  Rotation frame = kNoRotation;

  /// They run over the degree, then the order from -degree up, and then the helicity from 1 down.
  /// So a lower degree's come first. In the plane, the order is plus or minus the degree.
  struct Mode {
    Index degree = 0;
    Index order = 0;
    int helicity = 0;
  };
  [[nodiscard]] std::vector<Mode> modes() const;
  [[nodiscard]] Index place_of(const Mode& mode) const;
  /// The number of modes up to a degree, which may be -1.
  [[nodiscard]] Index size_at(Index most) const;
  [[nodiscard]] Index size() const { return size_at(degree); }
  [[nodiscard]] WaveBasis up_to(Index most) const {
    return {dimension, light, most, centre, frame};
  }

  [[nodiscard]] std::vector<int> helicities() const {
    return light ? std::vector{1, -1} : std::vector{0};
  }
  /// The measure of all directions.
  [[nodiscard]] double whole() const { return dimension == 3 ? 4 * kPi : 2 * kPi; }
  /// That of all plane waves, with each helicity.
  [[nodiscard]] double of_all_waves() const { return (light ? 2 : 1) * whole(); }

  /// A direction in the frame. Its colatitude may go on over the poles.
  struct Angles {
    double down = 0;
    double around = 0;
  };
  [[nodiscard]] Angles angles_of(const Vec3& direction) const;
  /// The direction itself for the helicity 0, and else the unit vector of a circular polarization.
  [[nodiscard]] Components unit_vector(Angles angles, int helicity) const;
  /// The harmonics without that vector, at the places that scalar_place() gives.
  [[nodiscard]] Field harmonics(Angles angles, int helicity) const;
  [[nodiscard]] Index scalar_place(const Mode& mode) const {
    return dimension == 3 ? mode.degree * (mode.degree + 1) + mode.order
                          : 2 * mode.degree - (mode.order < 0 ? 1 : 0);
  }
};

/// i to a power.
inline Complex quarter_turns(Index power) {
  return std::array<Complex, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}[wrap(power, 4)];
}

}  // namespace zq
