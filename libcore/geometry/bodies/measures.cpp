#include "geometry/bodies/measures.h"

#include <algorithm>

namespace zq {
namespace {

double end_weight(Index k, Index n) {
  const Index depth = std::min(k, n - 1 - k);
  if (n < 6) return depth == 0 ? 0.5 : 1;
  return depth < 3 ? std::array{3.0 / 8, 7.0 / 6, 23.0 / 24}[depth] : 1;
}

}  // namespace

CellQuality measure_cells(const Body& body) {
  CellQuality worst;
  for (Index node = 0; node < body.nodes(); ++node) {
    const auto [E, F, G] = body.first_fundamental_form(node);
    worst.aspect = std::max(worst.aspect, std::sqrt(std::max(E / G, G / E)));
    worst.shear = std::max(worst.shear, std::abs(F) / std::sqrt(E * G));
  }
  return worst;
}

double slenderness_at(const Body& body, Index node) {
  const auto [E, F, G] = body.first_fundamental_form(node);
  return std::sqrt(std::max(E, G) / std::min({E, G, E + G - 2 * std::abs(F)}));
}

double largest_slenderness(const Body& body) {
  double largest = 1;
  for (Index node = 0; node < body.nodes(); ++node)
    largest = std::max(largest, slenderness_at(body, node));
  return largest;
}

double total_measure(const Body& body) {
  const Grid& grid = body.grid();
  if (body.closed()) return body.measure();
  double area = 0;
  for (Index node = 0; node < grid.nodes(); ++node) {
    area += body.weights()[node] * end_weight(node % grid.nu, grid.nu) *
            end_weight(node / grid.nu, grid.nv);
  }
  return area;
}

}  // namespace zq
