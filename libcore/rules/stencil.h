#pragma once

#include <compare>
#include <vector>

namespace zq {

/// A step of (mu, nu) nodes in (u, v). Offsets sort by nu, then mu, as nodes do.
struct Offset {
  int mu = 0;
  int nu = 0;

  bool operator==(const Offset&) const = default;
  bool operator<(const Offset& other) const {
    return nu != other.nu ? nu < other.nu : mu < other.mu;
  }
};

/// Sorted offsets without repeats.
using Stencil = std::vector<Offset>;

/// U(k1, k2): k1 <= |mu| + |nu| <= k2 + 1 and max(|mu|, |nu|) <= k2.
Stencil diamond_stencil(int k1, int k2);

/// (j, 0) for first <= j <= last.
Stencil line_stencil(int first, int last);

Stencil stencil_union(const Stencil& a, const Stencil& b);

/// The place of `offset` in the stencil, or -1.
int position_in(const Stencil& stencil, Offset offset);

/// The largest |mu| and the largest |nu|.
Offset stencil_reach(const Stencil& stencil);

}  // namespace zq
