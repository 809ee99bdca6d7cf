#pragma once

#include <functional>
#include <map>

#include "summation/fmm/interactions.h"

namespace zq {

/// A multipole method in O(N log N) for the potentials of an ExpansionKind in any number of planes.
/// Each level forms its expansions from the points and evaluates them at the points, so levels are
/// independent and only one is in memory at a time.
class FastSum {
 public:
  /// Finds the interactions, which is cheap enough to try.
  FastSum(const SumShape& shape, const Vectors& sources, const Vectors& targets, double tolerance);

  /// The work of one sum, in direct pairs.
  [[nodiscard]] double cost() const { return interactions_.cost; }
  /// The orders in which the sums take the sources and the targets.
  [[nodiscard]] const std::vector<Index>& source_order() const { return sources_.order(); }
  [[nodiscard]] const std::vector<Index>& target_order() const { return targets_.order(); }

  /// How many planes add_far_fields() needs, to carry so many.
  [[nodiscard]] Index room_for(Index planes) const;

  /// Call once before add_far_fields().
  void build_tables();
  /// Adds the potentials of all pairs that go through expansions.
  void add_far_fields(Planes& sources, Planes& fields) const;
  /// Visits the other pairs, on all threads. No two calls at a time share a target.
  void visit_near(const std::function<void(const NearList&)>& visit) const;

 private:
  void add_level(int level, const PlaneView& sources, const PlaneView& fields) const;
  [[nodiscard]] ExpansionFrame frame(int level, const Box& box, int degree) const;

  const ExpansionKind& kind_;
  Complex wavenumber_;
  RootCube root_;
  Octree sources_;
  Octree targets_;
  Interactions interactions_;
  /// By level and squared distance.
  std::map<std::pair<int, int>, Translator> translators_;
};

}  // namespace zq
