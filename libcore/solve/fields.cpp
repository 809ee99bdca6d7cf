#include "solve/fields.h"

#include <algorithm>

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

Field plane_wave(const Body& geometry, Complex wavenumber, const Vec3& direction,
                 bool normal_derivative) {
  if (!(length(direction) > 0))
    throw InputError("{} needs a direction that is not zero", Setting::plane_wave);
  const Vec3 unit = (1 / length(direction)) * direction;
  const Complex rate = Complex(0, 1) * wavenumber;
  Field field(geometry.nodes());
  for (Index node = 0; node < geometry.nodes(); ++node) {
    field[node] = std::exp(rate * dot(unit, geometry.points()[node]));
    if (normal_derivative) field[node] *= rate * dot(unit, geometry.normals()[node]);
  }
  return field;
}

Field scaled(Complex factor, Field field) {
  for (Complex& value : field) value *= factor;
  return field;
}

Field plus(Field a, Complex factor, const Field& b) {
  for (std::size_t k = 0; k < a.size(); ++k) a[k] += factor * b[k];
  return a;
}

Field shifted(Field field, const Field& constant) {
  for (std::size_t k = 0; !constant.empty() && k < field.size(); ++k)
    field[k] += constant[k % constant.size()];
  return field;
}

Field boundary_mean(const Body& geometry, const Field& field) {
  const std::size_t components = field.size() / geometry.nodes();
  std::vector<ExtendedComplex> sums(components);
  for (std::size_t k = 0; k < field.size(); ++k)
    sums[k % components] += field[k] * geometry.weights()[k / components];
  return scaled(1 / geometry.measure(), Field(sums.begin(), sums.end()));
}

double largest_size(const Field& field) {
  double largest = 0;
  for (const Complex value : field) {
    const double size = std::abs(value);
    if (std::isnan(size)) return size;
    largest = std::max(largest, size);
  }
  return largest;
}

double relative_error(const Field& computed, const Field& exact) {
  const double error = largest_size(plus(computed, -1, exact));
  const double size = largest_size(exact);
  return size == 0 ? error : error / size;
}

}  // namespace zq
