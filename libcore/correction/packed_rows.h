#pragma once

#include "correction/rows.h"
#include "support/columns.h"

// Rows in the form that is quickest to apply, which a solver does many times.
namespace zq {

/// The real and the imaginary part of each column, each as a list of its own. A few lists lie one
/// after the other. Many are interleaved in bundles, so that each fills a lane.
class SplitColumns {
 public:
  static constexpr Index kBundle = 16;

  /// The rows of `more` follow those of `first`. Real columns get no imaginary part.
  SplitColumns(const Columns& first, const Columns& more);

  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] Index parts() const { return parts_; }
  /// The lists that lie one after the other come last.
  [[nodiscard]] bool in_bundle(Index k) const { return k < bundled_; }
  /// From one of those to the next.
  [[nodiscard]] Index stride() const { return stride_; }
  /// Or the bundle that starts with this list.
  [[nodiscard]] const double* list(Index k) const { return &numbers_[offset_ + k * stride_]; }

 private:
  Index columns_;
  Index parts_;
  Index bundled_;
  Index stride_;
  std::vector<double> numbers_;
  /// To the start of a cache line.
  Index offset_;
};

/// Each row is cut into chunks of consecutive entries that fill a vector register.
class PackedRows {
 public:
  static constexpr Index kChunk = 4;

  explicit PackedRows(const BlockRows& rows);
  /// Full rows, from the columns of a matrix.
  PackedRows(BlockShape block, const Columns& transpose);

  [[nodiscard]] Index numbers() const { return std::ssize(values_); }
  /// Scalar rows.
  [[nodiscard]] Index rows() const { return (std::ssize(starts_) - 1) * block_.rows; }

  /// values += rows x density, where `values` has a row of all columns for each scalar row.
  void add_products(const SplitColumns& density, Complex* values) const;
  /// Adds scalar row r to column r of a matrix that has so many columns, and kChunk spare rows.
  void add_transpose(Complex* matrix, Index columns) const;

 private:
  /// The real rows of one target: each scalar row's real part, and then any imaginary one.
  [[nodiscard]] Index lists() const { return block_.size() / block_.columns; }

  BlockShape block_;
  /// Target k has the chunks from starts_[k] to starts_[k + 1].
  std::vector<Index> starts_{0};
  /// Of each chunk.
  std::vector<std::int32_t> first_columns_;
  /// By chunk, then by real row, and then by column.
  std::vector<double> values_;
};

}  // namespace zq
