#pragma once

#include <map>

#include "summation/fmm/expansions.h"

namespace zq {

/// Whether the fast sum covers the kernel: Laplace, Helmholtz, Biot-Savart, and the Stokes
/// velocities, on surfaces.
bool has_fast_sum(const Kernel& kernel);

/// A multipole method in O(N log N). Each level forms its expansions from the points and evaluates
/// them at the points, so levels are independent and only one is in memory at a time.
class FastSum {
 public:
  /// Finds the interactions, which is cheap enough to try. It refers to the group.
  FastSum(const KernelGroup& group, const Vectors& sources, const Vectors& targets,
          double tolerance);

  /// The work of one sum, in direct pairs.
  [[nodiscard]] double cost() const { return interactions_.cost; }
  /// The orders in which add_sums() takes the sources and the targets.
  [[nodiscard]] const std::vector<Index>& source_order() const { return sources_.order(); }
  [[nodiscard]] const std::vector<Index>& target_order() const { return targets_.order(); }

  /// Call once before add_sums().
  void build_tables();
  void add_sums(const double* sources, const Targets& targets, double* values) const;

 private:
  /// Coaxial translations by squared distance.
  using Tables = std::map<int, std::vector<PanelMatrix>>;

  void add_far_field(int level, const double* sources, const Cloud& targets, double* values) const;
  [[nodiscard]] ExpansionFrame frame(int level, const Box& box, int degree) const;
  /// Without waves, all levels share their tables.
  [[nodiscard]] std::size_t table_of(std::size_t level) const {
    return group_.first().complex() ? level : 0;
  }

  const KernelGroup& group_;
  RootCube root_;
  Vec3 origin_;
  Octree sources_;
  Octree targets_;
  Interactions interactions_;
  std::vector<QuarterTurn> turns_;
  std::vector<Tables> coaxial_;
};

}  // namespace zq
