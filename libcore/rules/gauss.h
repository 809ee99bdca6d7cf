#pragma once

#include <vector>

#include "support/types.h"

namespace zq {

/// A node of the Gauss-Legendre rule for the integral of f(angle) sin(angle) from 0 to pi.
struct GaussNode {
  double angle = 0;
  double weight = 0;
};

/// The k-th of `count`, by rising angle. Its cost does not grow beyond a count of 2000.
GaussNode gauss_node(Index count, Index k);

/// All of them. The list lives as long as the program.
const std::vector<GaussNode>& gauss_nodes(Index count);

/// A node of a rule for a plain integral.
struct UnitNode {
  double place = 0;
  double weight = 0;
};

/// The Gauss-Legendre rule from 0 to 1, with up to 64 nodes. Asking for it takes no lock.
const std::vector<UnitNode>& unit_gauss_rule(Index count);

}  // namespace zq
