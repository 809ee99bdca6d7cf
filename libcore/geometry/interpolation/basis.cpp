#include "geometry/interpolation/basis.h"

#include <atomic>
#include <cmath>

#include "geometry/bodies/sphere.h"
#include "rules/differences.h"

namespace zq {
namespace {

using Pieces = std::vector<std::vector<Extended>>;

/// By de Boor's recurrence, as polynomials in the place from the middle of a step.
Pieces spline_pieces(int width) {
  Pieces pieces{{1}};
  for (int degree = 1; degree < width; ++degree) {
    Pieces next(degree + 1, std::vector<Extended>(degree + 1));
    for (int k = 0; k < degree; ++k) {
      for (int a = 0; a < degree; ++a) {
        const Extended share = pieces[k][a] / degree;
        next[k][a] += (k + 0.5L) * share;
        next[k][a + 1] -= share;
        next[k + 1][a] += (degree - k - 0.5L) * share;
        next[k + 1][a + 1] += share;
      }
    }
    pieces = next;
  }
  return pieces;
}

auto transposed(const Pieces& pieces) {
  std::array<double, Index{Basis::kMostWidth} * Basis::kMostWidth> polynomials{};
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    for (std::size_t a = 0; a < pieces.size(); ++a)
      polynomials[a * Basis::kMostWidth + k] = static_cast<double>(pieces[k][a]);
  }
  return polynomials;
}

/// Of the nodes that reach into a step, those before its start.
int nodes_before(int width) { return (width - 1) / 2; }

}  // namespace

Basis::Basis(Index count, int width, bool periodic, std::vector<Polynomials> pieces)
    : count_(count),
      width_(width),
      periodic_(periodic),
      pieces_(std::make_shared<const std::vector<Polynomials>>(std::move(pieces))) {
  static std::atomic<Index> made = 0;
  identity_ = ++made;
}

Basis Basis::splines(Index count, int width) {
  if (count == 1) return lagrange(1, 1, true);
  return {count, width, true, {transposed(spline_pieces(width))}};
}

Basis Basis::lagrange(Index count, int width, bool periodic) {
  if (!periodic || count == 1) width = static_cast<int>(std::min<Index>(width, count));
  std::vector<Polynomials> pieces;
  for (int step = 0; step < (periodic ? 1 : width - 1); ++step) {
    std::vector<Extended> nodes(width);
    for (int k = 0; k < width; ++k) nodes[k] = k - (periodic ? nodes_before(width) : step) - 0.5L;
    pieces.push_back(transposed(lagrange_basis(nodes)));
  }
  return {count, width, periodic, std::move(pieces)};
}

Basis Basis::on_rings(const Grid& grid, int width) {
  const auto place = [&](Index j) {
    const Index row = wrap(j, 2 * grid.nv);
    const double own = ring_place(grid, std::min(row, 2 * grid.nv - 1 - row));
    return static_cast<double>(j - row) +
           (row < grid.nv ? own : static_cast<double>(2 * grid.nv) - own);
  };
  std::vector<Polynomials> pieces;
  for (Index step = -1; step < grid.nv; ++step) {
    std::vector<Extended> nodes(width);
    for (int k = 0; k < width; ++k)
      nodes[k] = place(step - nodes_before(width) + k) - (place(step) + place(step + 1)) / 2;
    pieces.push_back(transposed(lagrange_basis(nodes)));
  }
  Basis basis(grid.nv, width, false, std::move(pieces));
  for (Index j = -1; j <= grid.nv; ++j) basis.knots_.push_back(place(j));
  return basis;
}

Basis::Piece Basis::piece(double place) const {
  if (!knots_.empty()) {
    const Index k =
        std::upper_bound(knots_.begin() + 1, knots_.end() - 1, place) - knots_.begin() - 1;
    return {k - 1 - nodes_before(width_), place - (knots_[k] + knots_[k + 1]) / 2,
            (*pieces_)[k].data()};
  }
  auto step = static_cast<Index>(std::floor(place));
  if (!periodic_) step = std::clamp<Index>(step, 0, count_ - 2);
  Index first = step - nodes_before(width_);
  if (!periodic_) first = std::clamp<Index>(first, 0, count_ - width_);
  return {first, place - static_cast<double>(step) - 0.5,
          (*pieces_)[periodic_ ? 0 : step - first].data()};
}

Basis::Weights Basis::weights(double place) const {
  const Piece local = piece(place);
  Weights found{.first = local.first};
  for (int a = width_ - 1; a >= 0; --a) {
#pragma omp simd
    for (int k = 0; k < kMostWidth; ++k) {
      found.slopes[k] = found.slopes[k] * local.x + found.values[k];
      found.values[k] = found.values[k] * local.x + local.polynomials[a * kMostWidth + k];
    }
  }
  return found;
}

// By Poisson's formula, whose terms are positive. The splines' values would cancel near pi.
double Basis::response(double frequency) const {
  if (frequency == 0) return 1;
  const double sine = 2 * std::sin(frequency / 2);
  double sum = 0;
  for (int alias = width_ < 12 ? 20 : 8; alias > 0; --alias) {
    sum += std::pow(sine / (frequency + 2 * kPi * alias), width_) +
           std::pow(sine / (frequency - 2 * kPi * alias), width_);
  }
  return sum +
         static_cast<double>(std::pow(std::sin(frequency / 2.0L) / (frequency / 2.0L), width_));
}

double spline_error(double frequency, int width) {
  return 2 * std::pow(frequency / (2 * kPi - frequency), width);
}

}  // namespace zq
