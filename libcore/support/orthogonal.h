#pragma once

#include <vector>

#include "support/types.h"

namespace zq {

/// Gram and Schmidt's orthonormal basis of some vectors. Its first k vectors span the first k that
/// were added, so that one basis serves least-squares fits of every degree.
class OrthogonalBasis {
 public:
  using Vector = std::vector<Extended>;

  void add(Vector vector);

  /// The combination of the added vectors that is nearest to `values`.
  [[nodiscard]] Vector fit(const Vector& values) const;
  /// The shortest vector that has these inner products with the added ones.
  [[nodiscard]] Vector with_products(const Vector& products) const;

 private:
  std::vector<Vector> units_;
  /// For each added vector, its coordinates in the units up to its own.
  std::vector<Vector> coordinates_;
};

}  // namespace zq
