#pragma once

#include "correction/refined/local_rule.h"
#include "operators/refined_sum.h"

namespace zq {

/// A point whose value counts toward a target's.
struct StandIn {
  GradedTarget target{};
  double weight = 1;
  /// Its share in the polynomial's last term, which shows where that is least accurate.
  double last_term = 0;
  /// The factor by which its nearness to the body raises round-off.
  double noise = 1;
};

/// The target at one of the places, unless it is so near the boundary that round-off would take its
/// digits. Then a polynomial through points farther out along the normal gives its value. The
/// places say which limit a target on the boundary gets. Refuses one there if the kernel has no
/// such limit.
std::vector<StandIn> stand_ins_for(const LocalRule& rule, const Places& places, Index place,
                                   TileCache& cache);

}  // namespace zq
