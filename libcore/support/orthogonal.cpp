#include "support/orthogonal.h"

#include <cmath>
#include <numeric>

namespace zq {
namespace {

Extended inner(const OrthogonalBasis::Vector& a, const OrthogonalBasis::Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Extended{0});
}

}  // namespace

// The second pass removes what round-off left in the first.
void OrthogonalBasis::add(Vector vector) {
  Vector& own = coordinates_.emplace_back(units_.size());
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t k = 0; k < units_.size(); ++k) {
      const Extended part = inner(units_[k], vector);
      own[k] += part;
      for (std::size_t i = 0; i < vector.size(); ++i) vector[i] -= part * units_[k][i];
    }
  }
  own.push_back(std::sqrt(inner(vector, vector)));
  for (Extended& value : vector) value /= own.back();
  units_.push_back(std::move(vector));
}

OrthogonalBasis::Vector OrthogonalBasis::fit(const Vector& values) const {
  const std::size_t count = units_.size();
  Vector factors(count);
  for (std::size_t k = count; k-- > 0;) {
    Extended rest = inner(units_[k], values);
    for (std::size_t later = k + 1; later < count; ++later)
      rest -= coordinates_[later][k] * factors[later];
    factors[k] = rest / coordinates_[k][k];
  }
  return factors;
}

OrthogonalBasis::Vector OrthogonalBasis::with_products(const Vector& products) const {
  Vector vector(units_.front().size());
  Vector parts;
  for (std::size_t k = 0; k < units_.size(); ++k) {
    const Extended part = (products[k] - inner(parts, coordinates_[k])) / coordinates_[k][k];
    parts.push_back(part);
    for (std::size_t i = 0; i < vector.size(); ++i) vector[i] += part * units_[k][i];
  }
  return vector;
}

}  // namespace zq
