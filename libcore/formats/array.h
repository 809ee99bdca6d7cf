#pragma once

#include "formats/input.h"
#include "support/vectors.h"

namespace zq {

/// A dense table of numbers, stored row by row.
struct Array {
  Index rows = 0;
  Index columns = 0;
  bool complex = false;
  Field values;
  /// Whether it came from JSON rows of two numbers, which may stand for [re, im].
  bool json_pairs = false;
  /// Whether it came from a table with a header.
  bool named = false;

  Complex& at(Index row, Index column) { return values[row * columns + column]; }
  [[nodiscard]] Complex at(Index row, Index column) const { return values[row * columns + column]; }

  /// `dimension` real columns from `first` on.
  [[nodiscard]] Vectors vectors(Index first, int dimension) const;
  /// `count` columns from `first` on, interleaved.
  [[nodiscard]] Field field(Index first, Index count) const;
  /// Joins the columns from `first` on in pairs, as real and imaginary parts.
  [[nodiscard]] Array paired(Index first) const;
};

/// Which columns of a table with a header are read.
struct ColumnChoice {
  /// If the header has the first two of these, those that it has come first, in this order.
  std::vector<std::string> names;
  /// Whether the other columns follow.
  bool others = true;
};

/// Reads Matrix Market, npy, JSON or a plain table, known by its content. In a table, the columns
/// NAME_re and NAME_im (or re and im) make one complex column.
Array read_array(Input& input, const ColumnChoice& choice = {});

/// Refuses an array above the limit on dense entries.
void check_array_size(Index rows, Index columns);

}  // namespace zq
