#pragma once

#include <functional>
#include <map>

#include "summation/fmm/expansions.h"
#include "summation/fmm/interactions.h"
#include "summation/fmm/table_cache.h"

namespace zq {

/// A multipole method in O(N log N) for the potentials of e^(i k r) / r in any number of planes.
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

  /// Call once before add_far_fields().
  void build_tables();
  /// Adds the potentials of all pairs that go through expansions.
  void add_far_fields(Planes& sources, Planes& fields) const;
  /// Visits the other pairs, on all threads. No two calls at a time share a target.
  void visit_near(const std::function<void(const NearList&)>& visit) const;

 private:
  /// Coaxial translations by squared distance.
  using Tables = std::map<int, CoaxialTable>;

  void add_level(int level, const PlaneView& sources, const PlaneView& fields) const;
  [[nodiscard]] ExpansionFrame frame(int level, const Box& box, int degree) const;
  /// Without waves, all levels share their tables.
  [[nodiscard]] std::size_t table_of(std::size_t level) const {
    return wavenumber_ != 0.0 ? level : 0;
  }

  Complex wavenumber_;
  RootCube root_;
  Octree sources_;
  Octree targets_;
  Interactions interactions_;
  const std::vector<QuarterTurn>* turns_ = nullptr;
  std::vector<Tables> coaxial_;
};

}  // namespace zq
