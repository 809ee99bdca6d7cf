#pragma once

#include <functional>

#include "geometry/bodies/body.h"

namespace zq {

/// A function of the Laplacian of a closed body's parameters, with the body's mean lengths. Its
/// modes are Fourier's, or on a sphere the spherical harmonics. Applied to a density times the
/// weights, it gives the sum over the modes of gain(wavenumber) times the density's part in them.
/// Its matrix is symmetric.
class ModeFilter {
 public:
  ModeFilter(const Body& body, const std::function<Complex(double wavenumber)>& gain);

  /// For any number of scalar fields.
  [[nodiscard]] Field operator()(Field values) const;

 private:
  void filter_rings(Index order, Field& line, Index width) const;

  Grid grid_;
  /// By the size of the mode along u, and then by the mode along v or by the degree less the order.
  std::vector<Field> gains_;
  /// On a sphere: by order, and then by degree and ring.
  std::vector<std::vector<double>> harmonics_;
};

}  // namespace zq
