#pragma once

#include "support/columns.h"

namespace zq {

/// A cheap linear map of columns, which takes no integral of a kernel.
class LinearMap {
 public:
  LinearMap() = default;
  virtual ~LinearMap() = default;

  [[nodiscard]] virtual Columns apply(const Columns& x) const = 0;
  /// Without conjugation.
  [[nodiscard]] virtual Columns apply_transpose(const Columns& y) const = 0;

 protected:
  LinearMap(const LinearMap&) = default;
  LinearMap& operator=(const LinearMap&) = default;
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
  static SparseMap identity(Index size);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  /// Empty beyond the last.
  [[nodiscard]] std::span<const Entry> row(Index k) const {
    return k < rows_ ? std::span(entries_.data() + starts_[k], starts_[k + 1] - starts_[k])
                     : std::span<const Entry>();
  }

  [[nodiscard]] Columns apply(const Columns& x) const override;
  [[nodiscard]] Columns apply_transpose(const Columns& y) const override;
  // The same, added to a sum that has the right size.
  void add_product(const Columns& x, Columns& sum) const {
    add_multiples(x, sum, &Entry::row, &Entry::column);
  }
  void add_transposed_product(const Columns& y, Columns& sum) const {
    add_multiples(y, sum, &Entry::column, &Entry::row);
  }
  /// Adds the entries to those of a matrix.
  void add_to(Columns& matrix) const;

 private:
  void add_multiples(const Columns& x, Columns& sum, Index Entry::*to, Index Entry::*from) const;

  Index rows_;
  Index columns_;
  std::vector<Entry> entries_;
  /// Of each row among those, and their end.
  std::vector<std::size_t> starts_;
};

/// A factor times some sparse maps, which apply in their order. Their rows must be short.
struct SparseChain {
  Complex factor = 1;
  std::vector<const SparseMap*> maps{};
};
/// Some rows of a sum of chains, one after the other.
std::vector<SparseMap::Entry> rows_of(std::span<const SparseChain> chains,
                                      std::span<const Index> rows);

/// a after b.
SparseMap operator*(const SparseMap& a, const SparseMap& b);

}  // namespace zq
