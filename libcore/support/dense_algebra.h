#pragma once

#include <string_view>

#include "support/columns.h"

// Dense linear algebra from OpenBLAS, which is loaded on first use so that no tool starts slower.
namespace zq {

/// Why the library cannot be used; empty if it can. All else here refuses to work without it.
std::string_view dense_algebra_fault();
inline bool has_dense_algebra() { return dense_algebra_fault().empty(); }

/// Part of a real matrix that is stored row by row.
template <class Number>
struct MatrixPart {
  Number* first = nullptr;
  Index stride = 0;
};

/// c += transpose(a) b on the calling thread, where a is inner x rows and b is inner x columns.
void add_transposed_product(Index rows, Index columns, Index inner, MatrixPart<const double> a,
                            MatrixPart<const double> b, MatrixPart<double> c);

/// The same for whole complex matrices.
void add_transposed_product(const Columns& a, const Columns& b, Columns& c);

/// transpose(a) b on the calling thread. It works without the library too.
Columns transposed_product(const Columns& a, const Columns& b);

/// The LU factors of a square matrix, with partial pivoting. They are real if the matrix is, and do
/// not depend on the number of threads.
class Factorisation {
 public:
  explicit Factorisation(Columns matrix);

  /// The floating-point operations that a matrix of this size takes.
  static double operations(Index size, bool complex);

  /// Whether a pivot was 0, so that solve() would give no numbers.
  [[nodiscard]] bool singular() const { return singular_; }
  [[nodiscard]] Columns solve(Columns right_sides) const;

 private:
  void eliminate(Range panel);

  Index size_;
  /// The numbers in one entry.
  Index parts_;
  Field factors_;
  std::vector<int> pivots_;
  bool singular_ = false;
};

}  // namespace zq
