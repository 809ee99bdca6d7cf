#pragma once

#include <optional>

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

  /// Both have all columns of one channel, and then those of the next.
  [[nodiscard]] Columns apply(const Columns& values, const Columns& gradients) const;
  /// From the transposed entries of the two scalar kernels to those of the results.
  [[nodiscard]] Columns transposed_entries(const Columns& values, const Columns& gradients) const;
};

}  // namespace zq
