#pragma once

#include <span>

#include "support/types.h"

namespace zq {

/// The place of the first NaN or infinity, or -1.
Index first_non_finite(std::span<const double> values);

inline Index first_non_finite(const Field& values) {
  // The standard lays complex numbers out as pairs of doubles.
  const Index place =
      first_non_finite({reinterpret_cast<const double*>(values.data()), 2 * values.size()});
  return place < 0 ? -1 : place / 2;
}

}  // namespace zq
