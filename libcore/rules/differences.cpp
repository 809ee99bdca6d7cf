#include "rules/differences.h"

#include <algorithm>

namespace zq {
namespace {

/// Multiplies a polynomial by constant + slope x.
void multiply_by_line(std::vector<Extended>& polynomial, Extended constant, Extended slope) {
  polynomial.push_back(0);
  for (std::size_t k = polynomial.size() - 1; k > 0; --k)
    polynomial[k] = polynomial[k - 1] * slope + polynomial[k] * constant;
  polynomial[0] *= constant;
}

}  // namespace

std::vector<std::vector<Extended>> lagrange_basis(const std::vector<Extended>& nodes) {
  std::vector<std::vector<Extended>> basis(nodes.size(), {1});
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    for (const Extended other : nodes) {
      const Extended gap = nodes[j] - other;
      if (gap != 0) multiply_by_line(basis[j], -other / gap, 1 / gap);
    }
  }
  return basis;
}

OpenDifferences::OpenDifferences(Index count, Index width)
    : count_(count), width_(std::min(width, count)) {
  for (Index centre = 0; centre < width_; ++centre) {
    std::vector<Extended> nodes(width_);
    for (Index j = 0; j < width_; ++j) nodes[j] = Extended(j - centre);
    for (const auto& polynomial : lagrange_basis(nodes)) {
      weights_.insert(weights_.end(), polynomial.begin(), polynomial.end());
    }
  }
}

Index OpenDifferences::start(Index i) const {
  return std::clamp<Index>(i - width_ / 2, 0, count_ - width_);
}

double OpenDifferences::weight(Index i, Index j, int a) const {
  const Index first = start(i);
  if (j < first || j >= first + width_ || a >= width_) return 0;
  return weights_[((i - first) * width_ + j - first) * width_ + a];
}

StirlingTerm stirling_term(int a) {
  // x (x^2 - 1) ... (x^2 - k^2) / a! for a = 2k + 1, and x times the one before it for even a.
  std::vector<Extended> polynomial{1};
  for (int degree = 1; degree <= a; ++degree) {
    const int root = degree == a && a % 2 == 0 ? 0 : (degree / 2) * (degree % 2 == 0 ? 1 : -1);
    multiply_by_line(polynomial, Extended(-root) / degree, Extended(1) / degree);
  }
  // In powers of the shift x: (1 - x)^a for even a, and (1 - x)^a times -(1 + x) / 2 for odd a.
  std::vector<Extended> difference{1};
  for (int k = 0; k < a; ++k) multiply_by_line(difference, 1, -1);
  if (a % 2 != 0) multiply_by_line(difference, -0.5L, -0.5L);
  return {polynomial, {difference.begin(), difference.end()}, (a + 1) / 2};
}

}  // namespace zq
