#pragma once

#include <array>

namespace zq {

// The quadrature rules within the cells of a track.

struct CellNode {
  double place = 0;
  double weight = 0;
};

inline constexpr std::size_t kPanelNodes = 10;

/// Gauss's rule from 0 to 1.
const std::array<CellNode, kPanelNodes>& panel_rule();

/// A rule from -1/2 to 1/2 for a(t) + b(t) log |t| + c(t) / t^2 with smooth a, b and c, as a finite
/// part. Every kernel has that form about a target on its own curve.
const std::array<CellNode, 32>& singular_rule();

}  // namespace zq
