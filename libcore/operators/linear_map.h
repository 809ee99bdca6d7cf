#pragma once

#include "support/columns.h"

namespace zq {

/// A cheap linear map of columns, which takes no integral of a kernel.
class LinearMap {
 public:
  LinearMap() = default;
  virtual ~LinearMap() = default;
  LinearMap(const LinearMap&) = delete;
  LinearMap& operator=(const LinearMap&) = delete;

  [[nodiscard]] virtual Columns apply(const Columns& x) const = 0;
  /// Without conjugation.
  [[nodiscard]] virtual Columns apply_transpose(const Columns& y) const = 0;
};

/// Rows that a vector lacks at its end count as 0.
class SparseMap final : public LinearMap {
 public:
  struct Entry {
    Index row = 0;
    Index column = 0;
    Complex value = 1;
  };
  /// Entries in one place add up.
  SparseMap(Index rows, Index columns, std::vector<Entry> entries);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  /// The entries of this map after one with the given entries. Both go row by row, and the rows are
  /// short.
  [[nodiscard]] std::vector<Entry> after(const std::vector<Entry>& inner) const;

  [[nodiscard]] Columns apply(const Columns& x) const override {
    return product(x, rows_, &Entry::row, &Entry::column);
  }
  [[nodiscard]] Columns apply_transpose(const Columns& y) const override {
    return product(y, columns_, &Entry::column, &Entry::row);
  }

 private:
  [[nodiscard]] Columns product(const Columns& x, Index rows, Index Entry::*to,
                                Index Entry::*from) const;

  Index rows_;
  Index columns_;
  std::vector<Entry> entries_;
};

}  // namespace zq
