#pragma once

#include "operators/space.h"

namespace zq {

/// An integral equation as data, and the way from its unknown to the solution. All its operators
/// take a vector of the space, so it holds no right-hand side and serves any number of them.
struct System {
  Space space;
  /// matrix(unknown blocks) = right_side(given blocks).
  Operator matrix;
  Operator right_side;
  /// In part 0 of the regions.
  Layers solution;
  /// Gives the components of a constant that is added to the layers.
  Operator constant{};
  /// Whether the matrix is singular at some wavenumbers or contrasts, so that its conditioning must
  /// be measured.
  bool may_resonate = false;
  /// The right side takes the data's mean with this factor.
  double mean_gain = 0;
  /// It takes the data themselves with at most this factor.
  double data_gain = 1;
  /// The solution in each further part.
  std::vector<Layers> inner_solutions{};
  /// What a mirror does to the unknown at each node, beyond reflecting its vectors. Without terms,
  /// nothing.
  Operator parity{};
  /// The round-off that its rows have beyond that of their terms, as a share of the unknown.
  double cancellation = 0;
};

/// The names of the given blocks, which BoundaryData fills.
inline constexpr const char* kDataBlock = "data";
inline constexpr const char* kFluxDataBlock = "flux data";
inline constexpr const char* kNetStrengthBlock = "net strength";
inline constexpr const char* kMeansBlock = "means";

}  // namespace zq
