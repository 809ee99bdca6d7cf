#include "zeta/bravais.h"

#include <cmath>

#include "support/error.h"

namespace zq {
namespace {

/// Lovasz's constant, in the reduction of Lenstra, Lenstra and Lovasz.
constexpr Extended kLovasz = 0.75;
/// Beyond so many steps of a basis vector, a double keeps fewer than four digits of the rest.
constexpr Extended kMostCells = 1e12;
/// The share of a number that is lost by typing it, and by the few operations that made it.
constexpr Extended kGivenRoundOff = 2 * std::numeric_limits<double>::epsilon();

Extended product_of(const LatticeVector<Extended>& a, const LatticeVector<Extended>& b, int size) {
  Extended sum = 0;
  for (int c = 0; c < size; ++c) sum += a[c] * b[c];
  return sum;
}

/// For sizes up to kMostCells. It is several times quicker than rounding a long double.
Extended nearest_whole(Extended value) { return std::rint(static_cast<double>(value)); }

[[noreturn]] void refuse_singular() {
  throw InputError(
      "the basis is singular, or nearly: its vectors must span the space, with a cell at most {:g} "
      "times longer than wide",
      limits::kCellAspect);
}

/// From the coordinates' products with a vector.
BravaisLattice::Split split_of(const LatticeMatrix<Extended>& rows, int dimension,
                               std::span<const double> vector, const char* name) {
  BravaisLattice::Split split;
  if (vector.empty()) return split;
  if (std::ssize(vector) != dimension)
    throw InputError("the {} has {} numbers, and the lattice {} dimensions", name, vector.size(),
                     dimension);
  bool on_a_point = true;
  for (int i = 0; i < dimension; ++i) {
    Extended sum = 0;
    Extended terms = 0;
    for (int c = 0; c < dimension; ++c) {
      sum += rows[i][c] * vector[c];
      terms += std::abs(rows[i][c] * vector[c]);
    }
    if (!(terms <= kMostCells))
      throw InputError("the {} spans more than {:g} cells", name, kMostCells);
    split.whole[i] = nearest_whole(sum);
    split.rest[i] = sum - split.whole[i];
    on_a_point = on_a_point && std::abs(split.rest[i]) <= kGivenRoundOff * terms;
  }
  if (on_a_point) split.rest = {};
  return split;
}

}  // namespace

BravaisLattice::BravaisLattice(std::span<const double> basis)
    : dimension_(static_cast<int>(std::lround(std::sqrt(static_cast<double>(basis.size()))))) {
  if (dimension_ < 1 || dimension_ > limits::kLatticeDimension ||
      dimension_ * dimension_ != std::ssize(basis)) {
    throw InputError("a basis has d vectors of d numbers, for d from 1 to {}; this has {} numbers",
                     limits::kLatticeDimension, basis.size());
  }
  reduce(basis);
  Extended shortest = triangle_[0][0];
  Extended longest = shortest;
  for (int j = 0; j < dimension_; ++j) {
    volume_ *= triangle_[j][j];
    shortest = std::min(shortest, triangle_[j][j]);
    longest = std::max(longest, triangle_[j][j]);
    inverse_[j][j] = 1 / triangle_[j][j];
    for (int i = j - 1; i >= 0; --i) {
      Extended sum = 0;
      for (int k = i + 1; k <= j; ++k) sum += triangle_[i][k] * inverse_[k][j];
      inverse_[i][j] = -sum * inverse_[i][i];
    }
  }
  if (!(longest <= limits::kCellAspect * (1 + 1e-9) * shortest)) refuse_singular();
  if (!(shortest >= limits::kSmallestStep && longest <= limits::kLargestCoordinate)) {
    throw InputError("the cell's sides must lie between {:g} and {:g}; rescale the basis",
                     limits::kSmallestStep, limits::kLargestCoordinate);
  }
  length_ = std::pow(static_cast<double>(volume_), 1.0 / dimension_);
}

void BravaisLattice::orthogonalise(int k) {
  LatticeVector<Extended>& rest = axes_[k];
  for (int c = 0; c < dimension_; ++c) rest[c] = vectors_[k][c];
  for (int i = 0; i < k; ++i) {
    const Extended along = triangle_[i][k] = product_of(axes_[i], rest, dimension_);
    for (int c = 0; c < dimension_; ++c) rest[c] -= along * axes_[i][c];
  }
  triangle_[k][k] = std::sqrt(product_of(rest, rest, dimension_));
  if (!(triangle_[k][k] > 0 && triangle_[k][k] <= std::numeric_limits<double>::max()))
    refuse_singular();
  const Extended scale = 1 / triangle_[k][k];
  for (int c = 0; c < dimension_; ++c) rest[c] *= scale;
}

// Each vector is made anew from the given ones, so that round-off does not pile up.
void BravaisLattice::reduce(std::span<const double> basis) {
  const int d = dimension_;
  const auto make = [&](int k) {
    for (int c = 0; c < d; ++c) {
      vectors_[k][c] = 0;
      for (int j = 0; j < d; ++j) vectors_[k][c] += change_[k][j] * basis[j * d + c];
    }
    orthogonalise(k);
  };
  for (int k = 0; k < d; ++k) change_[k][k] = 1;
  for (int k = 0; k < d;) {
    make(k);
    for (int i = k - 1; i >= 0; --i) {
      if (2 * std::abs(triangle_[i][k]) <= triangle_[i][i]) continue;
      const Extended steps = nearest_whole(triangle_[i][k] / triangle_[i][i]);
      for (int j = 0; j < d; ++j) {
        change_[k][j] -= steps * change_[i][j];
        if (!(std::abs(change_[k][j]) <= limits::kCellAspect)) refuse_singular();
      }
      make(k);
    }
    const auto square = [&](int i, int j) { return triangle_[i][j] * triangle_[i][j]; };
    if (k > 0 && square(k, k) + square(k - 1, k) < kLovasz * square(k - 1, k - 1)) {
      std::swap(change_[k], change_[k - 1]);
      --k;
    } else {
      ++k;
    }
  }
}

BravaisLattice::Split BravaisLattice::place_of(std::span<const double> point) const {
  if (point.empty()) return {};
  LatticeMatrix<Extended> duals;
  for (int i = 0; i < dimension_; ++i) {
    for (int c = 0; c < dimension_; ++c) {
      duals[i][c] = 0;
      for (int k = i; k < dimension_; ++k) duals[i][c] += inverse_[i][k] * axes_[k][c];
    }
  }
  return split_of(duals, dimension_, point, "shift");
}

BravaisLattice::Split BravaisLattice::turns_of(std::span<const double> wave) const {
  return split_of(vectors_, dimension_, wave, "phase");
}

LatticeMatrix<Extended> BravaisLattice::dual_metric() const {
  LatticeMatrix<Extended> duals{};
  LatticeMatrix<Extended> metric{};
  for (int a = 0; a < dimension_; ++a) {
    for (int k = 0; k < dimension_; ++k) {
      for (int i = 0; i <= k; ++i) duals[a][k] += length_ * change_[i][a] * inverse_[i][k];
    }
    for (int b = 0; b <= a; ++b)
      metric[a][b] = metric[b][a] = product_of(duals[a], duals[b], dimension_);
  }
  return metric;
}

void check_point_count(const LatticeCloud<Extended>& cloud, Extended most) {
  if (cloud.count_within(most) <= limits::kLatticePoints) return;
  throw InputError(
      "the sum would look at {:.1e} points of the lattice, above the limit of {:.0e}; take a cell "
      "that is less thin, or a smaller exponent",
      cloud.count_within(most), limits::kLatticePoints);
}

}  // namespace zq
