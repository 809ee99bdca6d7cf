#pragma once

#include "summation/kernel_sum.h"

namespace zq {

/// A grid is refined at most this many times in each direction, and to at most this many nodes.
inline constexpr Index kMostRefinement = 4096;
inline constexpr Index kMostRefinedNodes = Index{1} << 23;

/// The potentials at targets off the boundary, for several sets of densities; a set has one density
/// for each kernel. Targets too close for the smooth rule are summed on spectrally refined grids.
/// Those too close even for the finest get a warning, and one on a node is refused.
std::vector<Field> evaluate_off_boundary(const Body& geometry, const std::vector<Kernel>& kernels,
                                         const std::vector<std::vector<Field>>& density_sets,
                                         const Cloud& targets, const SumSettings& settings);

/// The number of points within so many steps of a node.
Index count_within(const Body& geometry, const Vectors& points, double steps);

/// For each point, 1 if it lies outside a closed boundary, -1 if inside, and 0 if on a node.
std::vector<int> sides_of(const Body& geometry, const Vectors& points);

}  // namespace zq
