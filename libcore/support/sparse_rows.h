#pragma once

#include <cstdint>

#include "support/types.h"

namespace zq {

struct MatrixShape {
  Index rows = 0;
  Index columns = 0;
  Index entries = 0;
  bool complex = false;
};

/// Consecutive rows of a matrix in compressed form, with rising columns in each row.
struct SparseRows {
  Index first_row = 0;
  bool complex = false;
  std::vector<Index> starts{0};
  std::vector<std::int32_t> columns;
  /// One number an entry, or two (real, imaginary) if complex. Empty when only the structure is
  /// wanted.
  std::vector<double> values;

  [[nodiscard]] Index row_count() const { return std::ssize(starts) - 1; }
  /// Adds an entry, and leaves `starts` to the caller.
  void append(Index column, Complex entry) {
    columns.push_back(static_cast<std::int32_t>(column));
    values.push_back(entry.real());
    if (complex) values.push_back(entry.imag());
  }
  [[nodiscard]] Complex value(Index entry) const {
    return complex ? Complex(values[2 * entry], values[2 * entry + 1]) : Complex(values[entry]);
  }
};

}  // namespace zq
