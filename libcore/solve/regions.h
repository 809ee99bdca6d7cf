#pragma once

#include "operators/space.h"
#include "solve/problem.h"

namespace zq {

/// A connected part of space that the solution lives in.
struct Region {
  KernelParameters medium;
  /// Those that bound it. If it is bounded, the outermost comes first.
  BodyList bodies{};
};

/// The regions of a problem. The exterior is one region. Each outermost body holds one of the
/// interior, and the bodies in it are its holes.
struct Regions {
  /// Refuses an open patch, and a body that borders no region.
  Regions(const Boundary& boundary, const Problem& problem);

  std::vector<Region> all;
  /// For each body, 1 if the solution lies outside it, and -1 if inside.
  std::vector<int> sides;

  /// The bodies of each region.
  [[nodiscard]] std::vector<BodyList> groups() const;
  /// Each body with the solution on this side of it, as a group of its own.
  [[nodiscard]] std::vector<BodyList> each_with(int side) const;
  /// Those of a boundary that is this body alone.
  [[nodiscard]] Regions of_body(std::size_t body) const;

 private:
  Regions() = default;
};

/// Refuses an open patch.
void require_closed(const Boundary& boundary);

}  // namespace zq
