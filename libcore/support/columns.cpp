#include "support/columns.h"

#include <cmath>

namespace zq {

Columns Columns::of(std::span<const Field> fields) {
  Columns all = zeros(std::ssize(fields.front()), std::ssize(fields));
  for (Index k = 0; k < all.rows(); ++k) {
    for (Index c = 0; c < all.count; ++c) all.row(k)[c] = fields[c][k];
  }
  return all;
}

Field Columns::column(Index k) const { return columns_in({k, k + 1}).values; }

std::vector<Field> Columns::split() const {
  std::vector<Field> fields;
  for (Index k = 0; k < count; ++k) fields.push_back(column(k));
  return fields;
}

Columns Columns::columns_in(Range range) const {
  if (range.size() == count) return *this;
  Columns part = zeros(rows(), range.size());
  for (Index k = 0, end = rows(); k < end; ++k)
    std::copy_n(row(k) + range.first, range.size(), part.row(k));
  return part;
}

Columns Columns::rows_in(Range range) const {
  return {count, Field(row(range.first), row(range.last))};
}

Columns Columns::transposed() const {
  // So many rows are read side by side, which stay in the first cache.
  constexpr Index kTogether = 8;
  Columns other = zeros(count, rows());
  for (Index first = 0; first < other.count; first += kTogether) {
    const Index last = std::min(first + kTogether, other.count);
    for (Index c = 0; c < count; ++c) {
      for (Index k = first; k < last; ++k) other.row(c)[k] = row(k)[c];
    }
  }
  return other;
}

std::vector<double> Columns::largest_sizes() const {
  std::vector<double> sizes(count);
  for (Index k = 0, end = rows(); k < end; ++k) {
    for (Index c = 0; c < count; ++c) {
      const Complex value = row(k)[c];
      // The sum of the parts bounds the size, and spares most of the roots.
      if (std::isnan(sizes[c]) || std::abs(value.real()) + std::abs(value.imag()) <= sizes[c])
        continue;
      if (const double size = std::abs(value); !(size <= sizes[c])) sizes[c] = size;
    }
  }
  return sizes;
}

void Columns::set_columns(Index first, const Columns& part) {
  for (Index k = 0, end = rows(); k < end; ++k)
    std::copy_n(part.row(k), part.count, row(k) + first);
}

void Columns::add(Complex factor, const Columns& other) {
  multiple_adder()(factor, other.values.data(), values.data(), std::ssize(values));
}

void Columns::scale(const std::vector<double>& factors) {
  for (Index k = 0, end = rows(); k < end; ++k) {
    for (Index c = 0; c < count; ++c) row(k)[c] *= factors[c];
  }
}

std::vector<double> reciprocals(std::vector<double> sizes) {
  for (double& size : sizes) size = size >= std::numeric_limits<double>::min() ? 1 / size : 1;
  return sizes;
}

}  // namespace zq
