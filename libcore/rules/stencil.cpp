#include "rules/stencil.h"

#include <algorithm>
#include <cstdlib>
#include <iterator>

namespace zq {

Stencil diamond_stencil(int k1, int k2) {
  Stencil stencil;
  for (int nu = -k2; nu <= k2; ++nu) {
    for (int mu = -k2; mu <= k2; ++mu) {
      const int layer = std::abs(mu) + std::abs(nu);
      if (k1 <= layer && layer <= k2 + 1) stencil.push_back({mu, nu});
    }
  }
  return stencil;
}

Stencil line_stencil(int first, int last) {
  Stencil stencil;
  for (int j = first; j <= last; ++j) stencil.push_back({j, 0});
  return stencil;
}

Stencil stencil_union(const Stencil& a, const Stencil& b) {
  Stencil both;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

int position_in(const Stencil& stencil, Offset offset) {
  const auto found = std::lower_bound(stencil.begin(), stencil.end(), offset);
  return found != stencil.end() && *found == offset ? static_cast<int>(found - stencil.begin())
                                                    : -1;
}

Offset stencil_reach(const Stencil& stencil) {
  Offset reach;
  for (const Offset offset : stencil) {
    reach = {std::max(reach.mu, std::abs(offset.mu)), std::max(reach.nu, std::abs(offset.nu))};
  }
  return reach;
}

}  // namespace zq
