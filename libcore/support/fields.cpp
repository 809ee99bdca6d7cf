#include "support/fields.h"

#include <algorithm>

namespace zq {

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

Field weighted(Field field, const std::vector<double>& factors) {
  const std::size_t components = field.size() / factors.size();
  for (std::size_t k = 0; k < field.size(); ++k) field[k] *= factors[k / components];
  return field;
}

Field real_part(Field field) {
  for (Complex& value : field) value.imag(0);
  return field;
}

std::vector<Index> every(Index stride, Index count) {
  std::vector<Index> indices;
  indices.reserve(ceil_div(count, stride));
  for (Index i = 0; i < count; i += stride) indices.push_back(i);
  return indices;
}

Field selected(const Field& field, Index components, const std::vector<Index>& points) {
  Field values;
  for (const Index point : points)
    values.insert(values.end(), &field[point * components],
                  &field[point * components] + components);
  return values;
}

void place(const Field& values, const std::vector<Index>& points, Field& field) {
  for (std::size_t k = 0; k < points.size(); ++k) {
    const std::size_t components = values.size() / points.size();
    std::copy_n(&values[k * components], components, &field[points[k] * components]);
  }
}

double largest_size(const Field& field) {
  double largest = 0;
  for (const Complex value : field) {
    // The sum of the parts bounds the size, and spares most of the roots.
    if (std::abs(value.real()) + std::abs(value.imag()) <= largest) continue;
    const double size = value.imag() == 0 ? std::abs(value.real()) : std::abs(value);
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
