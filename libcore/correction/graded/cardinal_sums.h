#pragma once

#include "support/types.h"

namespace zq {

/// Lists of cardinals are padded with zeros to a multiple of this.
inline constexpr Index kCardinalChunk = 4;

constexpr Index padded_width(Index width) {
  return kCardinalChunk * ceil_div(width, kCardinalChunk);
}

/// Several numbers at each of some quadrature points, and the points' cardinals.
struct CardinalTerms {
  Index points = 0;
  Index numbers = 0;
  const double* terms = nullptr;
  Index point_stride = 1;
  Index number_stride = 1;
  /// Point after point.
  const double* cardinals = nullptr;
  Index width = kCardinalChunk;
};

/// Writes, number after number, its sum over the points times each cardinal.
using CardinalSums = void (*)(const CardinalTerms&, double* sums);
CardinalSums cardinal_sums();

}  // namespace zq
