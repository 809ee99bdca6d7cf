#pragma once

#include "formats/streams/input.h"
#include "formats/text/columns.h"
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
  /// From a table's header, as in ColumnPlan; or none.
  std::vector<std::string> names{};
  /// Set for more than two dimensions. The last is then the columns.
  std::vector<Index> shape{};
  /// Set for a table whose lines differ in length, to the error for a caller who needs rows. All
  /// its values are in one column.
  std::string ragged{};
  /// Whether the first row is written 0, 1, 2, ..., as a data frame's header is, and the next is
  /// not.
  bool starts_counting = false;

  Complex& at(Index row, Index column) { return values[row * columns + column]; }
  [[nodiscard]] Complex at(Index row, Index column) const { return values[row * columns + column]; }

  /// `dimension` real columns from `first` on.
  [[nodiscard]] Vectors vectors(Index first, int dimension) const;
  /// `count` columns from `first` on, interleaved.
  [[nodiscard]] Field field(Index first, Index count) const;
  /// Joins the columns from `first` on in pairs, as real and imaginary parts.
  [[nodiscard]] Array paired(Index first) const;

  void transpose();
  void drop_first_row();
  void drop_column(Index column);
  /// Whether a column is 0, 1, 2, ... or 1, 2, 3, ...
  [[nodiscard]] bool counts_rows(Index column) const;
};

/// Reads Matrix Market, npy, JSON, Mathematica's lists or a plain table, known by its content. In a
/// table, the columns NAME_re and NAME_im (or re and im) make one complex column, and columns that
/// number the rows are dropped.
Array read_array(Input& input, const ColumnChoice& choice = {}, Content content = Content::numbers);

/// Refuses an array above the limit on dense entries.
void check_array_size(Index rows, Index columns);

}  // namespace zq
