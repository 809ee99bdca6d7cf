#include "rules/exact_inverse.h"

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <numeric>
#include <utility>

namespace zq {
namespace {

namespace mp = boost::multiprecision;
using Wide = mp::number<mp::cpp_bin_float<256, mp::digit_base_2>, mp::et_off>;
using Row = std::vector<Wide>;

Wide integer_power(int base, int exponent) {
  Wide value = 1;
  for (int k = 0; k < exponent; ++k) value *= base;
  return value;
}

/// Gauss-Jordan elimination in place, with partial pivoting. Returns the original place of each
/// row, which is the true place of that column of the inverse.
std::vector<std::size_t> invert(std::vector<Row>& matrix) {
  const std::size_t n = matrix.size();
  std::vector<std::size_t> origin(n);
  std::iota(origin.begin(), origin.end(), 0);
  for (std::size_t k = 0; k < n; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < n; ++i) {
      if (abs(matrix[i][k]) > abs(matrix[pivot][k])) pivot = i;
    }
    std::swap(matrix[k], matrix[pivot]);
    std::swap(origin[k], origin[pivot]);
    const Wide scale = 1 / std::exchange(matrix[k][k], 1);
    for (Wide& entry : matrix[k]) entry *= scale;
    for (std::size_t i = 0; i < n; ++i) {
      if (i == k || matrix[i][k] == 0) continue;
      const Wide factor = std::exchange(matrix[i][k], 0);
      for (std::size_t j = 0; j < n; ++j) matrix[i][j] -= factor * matrix[k][j];
    }
  }
  return origin;
}

}  // namespace

std::vector<Extended> inverse_moment_matrix(const std::vector<Offset>& points,
                                            const std::vector<Offset>& exponents) {
  const std::size_t n = points.size();
  std::vector<Row> matrix(n, Row(n));
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      matrix[i][j] = integer_power(points[j].mu, exponents[i].mu) *
                     integer_power(points[j].nu, exponents[i].nu);
    }
  }
  const std::vector<std::size_t> origin = invert(matrix);
  std::vector<Extended> inverse(n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j)
      inverse[i * n + origin[j]] = matrix[i][j].convert_to<Extended>();
  }
  return inverse;
}

}  // namespace zq
