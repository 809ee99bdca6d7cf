#include "solve/fields.h"

#include "support/error.h"

namespace zq {

Field PointSources::net_strength() const {
  Field net(strengths.size() / positions.size());
  for (std::size_t k = 0; k < strengths.size(); ++k) net[k % net.size()] += strengths[k];
  return net;
}

Field source_field(const Kernel& kernel, const PointSources& sources, const Cloud& targets) {
  const KernelSum sum({kernel}, {{sources.positions, {}}, {}}, {targets, {}}, {Summation::direct});
  return sum.apply({&sources.strengths, 1});
}

Field plane_wave(const Boundary& boundary, Complex wavenumber, const Vec3& direction,
                 bool normal_derivative) {
  if (!(length(direction) > 0))
    throw InputError("{} needs a direction that is not zero", Setting::plane_wave);
  const Vec3 unit = (1 / length(direction)) * direction;
  const Complex rate = Complex(0, 1) * wavenumber;
  Field field(boundary.nodes());
  for (Index node = 0; node < boundary.nodes(); ++node) {
    field[node] = std::exp(rate * dot(unit, boundary.points()[node]));
    if (normal_derivative) field[node] *= rate * dot(unit, boundary.normals()[node]);
  }
  return field;
}

}  // namespace zq
