#pragma once

#include "accuracy/budget.h"
#include "solve/problem.h"

// How much of a plane wave some bodies take and scatter. share/doc/media.md has the formulas.
namespace zq {

/// Areas, or in the plane lengths.
struct CrossSections {
  double extinction = 0;
  double scattering = 0;
  double absorption = 0;
  double backscattering = 0;
  /// It holds for each of them, and its size is the extinction.
  Budget budget{};
};

/// For an exterior problem with a real wavenumber, and a goal with digits: one for each of the
/// waves' unit directions, or without any, one for the mean over all directions. `node_limit` is as
/// for solve().
std::vector<CrossSections> cross_sections(const Boundary& boundary, const Problem& problem,
                                          const Vectors& waves, const Goal& goal, Index node_limit);

}  // namespace zq
