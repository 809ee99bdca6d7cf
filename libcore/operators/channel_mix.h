#pragma once

#include <optional>

#include "geometry/symmetry/copies.h"
#include "operators/linear_map.h"
#include "support/columns.h"

namespace zq {

/// Several scalar single layers, its channels, share one sum and one set of rows as further
/// columns. This makes results of their values and gradients, in the same way at each target.
struct ChannelMix {
  struct Term {
    Index result = 0;
    Index channel = 0;
    /// Of the derivative; without one, the value counts.
    std::optional<int> axis{};
    Complex factor = 1;
  };
  Index channels = 1;
  Index results = 1;
  std::vector<Term> terms{};
  /// The scalars and vectors that the channels and the results form, over and over.
  Quantities quantities{1};

  /// Both have all columns of one channel, and then those of the next.
  [[nodiscard]] Columns apply(const Columns& values, const Columns& gradients) const;
  /// From the transposed entries of the two scalar kernels, adds to those of the results, which may
  /// start empty. Those have all targets of one result, and then those of the next.
  void add_transposed_entries(const Columns& values, const Columns& gradients,
                              Columns& mixed) const;
  /// From that order to the usual one.
  [[nodiscard]] SparseMap by_target(Index targets) const;
};

}  // namespace zq
