#pragma once

#include <span>

#include "support/types.h"

namespace zq {

/// a b, without the language's search for infinities, which keeps loops from using vectors.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Does to += factor from, for `count` numbers.
using AddMultiple = void (*)(Complex factor, const Complex* from, Complex* to, Index count);
/// The one for this processor.
AddMultiple multiple_adder();

/// Several fields on the same points, as the columns of a matrix that is stored row by row. Code
/// that takes a field of any number of components can therefore take `values` whole.
struct Columns {
  Index count = 1;
  Field values;

  Columns() = default;
  Columns(Field one) : values(std::move(one)) {}  // NOLINT(google-explicit-constructor)
  Columns(Index columns, Field all) : count(columns), values(std::move(all)) {}
  static Columns zeros(Index rows, Index columns) { return {columns, Field(rows * columns)}; }
  /// The fields must have one length.
  static Columns of(std::span<const Field> fields);

  [[nodiscard]] Index rows() const { return std::ssize(values) / count; }
  [[nodiscard]] Complex* row(Index k) { return values.data() + k * count; }
  [[nodiscard]] const Complex* row(Index k) const { return values.data() + k * count; }

  [[nodiscard]] Field column(Index k) const;
  [[nodiscard]] std::vector<Field> split() const;
  [[nodiscard]] Columns columns_in(Range range) const;
  [[nodiscard]] Columns rows_in(Range range) const;
  [[nodiscard]] Columns transposed() const;
  /// The largest size in each column; NaN where a value is.
  [[nodiscard]] std::vector<double> largest_sizes() const;

  /// Overwrites as many columns as `part` has.
  void set_columns(Index first, const Columns& part);
  /// this += factor other.
  void add(Complex factor, const Columns& other);
  /// Multiplies each column by its factor.
  void scale(const std::vector<double>& factors);
};

/// 1 / size for each size, and 1 for 0: the factors that bring columns to a size of 1.
std::vector<double> reciprocals(std::vector<double> sizes);

}  // namespace zq
