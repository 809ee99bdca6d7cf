#include "solve/incident/wave_basis.h"

#include "rules/wigner_d.h"

namespace zq {

std::vector<WaveBasis::Mode> WaveBasis::modes() const {
  std::vector<Mode> all;
  all.reserve(size());
  for (Index l = light ? 1 : 0; l <= degree; ++l) {
    for (Index m = -l; m <= l; m += dimension == 3 ? 1 : std::max<Index>(2 * l, 1)) {
      all.push_back({l, m, light ? 1 : 0});
      if (light) all.push_back({l, m, -1});
    }
  }
  return all;
}

Index WaveBasis::place_of(const Mode& mode) const {
  return light ? 2 * (scalar_place(mode) - 1) + (mode.helicity < 0 ? 1 : 0) : scalar_place(mode);
}

Index WaveBasis::size_at(Index most) const { return most < 0 ? 0 : place_of({most, most, -1}) + 1; }

WaveBasis::Angles WaveBasis::angles_of(const Vec3& direction) const {
  const auto [x, y, z] = rotated(frame, direction);
  return {dimension == 3 ? std::atan2(std::hypot(x, y), z) : kPi / 2, std::atan2(y, x)};
}

Components WaveBasis::unit_vector(Angles angles, int helicity) const {
  const Complex down = std::polar(1.0, angles.down);
  const Complex around = std::polar(1.0, angles.around);
  const Vec3 level = around.real() * frame[0] + around.imag() * frame[1];
  const Vec3 real = helicity == 0 ? down.imag() * level + down.real() * frame[2]
                                  : helicity * (down.real() * level - down.imag() * frame[2]);
  const Vec3 imaginary = std::abs(helicity) * cross(frame[2], level);
  Components vector;
  for (int c = 0; c < 3; ++c)
    vector[c] = Complex(real[c], imaginary[c]) / std::sqrt(1 + std::abs(helicity));
  return vector;
}

Field WaveBasis::harmonics(Angles angles, int helicity) const {
  Field values(scalar_place({degree, degree}) + 1);
  for (Index m = -degree; m <= degree; ++m) {
    const Complex phase =
        std::polar(1 / std::sqrt(whole()), static_cast<double>(m) * angles.around);
    if (dimension == 2) {
      values[scalar_place({std::abs(m), m})] = phase;
      continue;
    }
    const std::vector<double> d = wigner_d(m, helicity, angles.down, degree);
    for (Index l = std::abs(m); l <= degree; ++l)
      values[scalar_place({l, m})] = std::sqrt(static_cast<double>(2 * l + 1)) * d[l] * phase;
  }
  return values;
}

}  // namespace zq
