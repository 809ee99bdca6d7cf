#pragma once

#include <functional>

#include "formats/arrays/array.h"
#include "support/sparse_rows.h"

namespace zq {

/// Looks for the banner without reading.
bool is_matrix_market_banner(std::string_view line);

/// Reads every kind of matrix in NIST's format.
class MatrixMarketReader {
 public:
  explicit MatrixMarketReader(Input& input);

  /// `entries` counts those in the file, before any symmetry is filled in.
  [[nodiscard]] const MatrixShape& shape() const { return shape_; }
  /// The comment lines, without their "% ".
  [[nodiscard]] const std::vector<std::string>& comments() const { return comments_; }

  /// Visits each entry and its mirror image, with 0-based indices. Refuses a file with too few or
  /// too many.
  void for_each_entry(const std::function<void(Index, Index, Complex)>& visit);

 private:
  enum class Symmetry { general, symmetric, skew, hermitian };

  void read_banner(std::string_view line);
  void read_size();
  bool next_words();
  [[nodiscard]] Complex value_at(std::size_t first) const;
  [[nodiscard]] Complex mirrored(Complex value) const;
  [[nodiscard]] Index first_row(Index column) const;

  Input& input_;
  bool coordinate_ = false;
  bool pattern_ = false;
  Symmetry symmetry_ = Symmetry::general;
  MatrixShape shape_;
  std::vector<std::string> comments_;
  bool in_header_ = true;
  std::vector<std::string_view> words_;
};

/// The banner, comments and size line of a general matrix, in coordinate or in array format.
std::string matrix_market_header(const MatrixShape& shape, bool coordinate,
                                 const std::vector<std::string>& comments = {});

/// Repeated entries add up.
Array read_dense_matrix(Input& input);

/// Reads the remaining entries. Repeated entries stay, and so add up in a product.
SparseRows read_sparse_matrix(MatrixMarketReader& reader);

}  // namespace zq
