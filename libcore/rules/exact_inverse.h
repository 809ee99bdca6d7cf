#pragma once

#include <vector>

#include "rules/stencil.h"
#include "support/types.h"

namespace zq {

/// The inverse, row by row, of the matrix whose entry (i, j) is
/// points[j].mu^exponents[i].mu points[j].nu^exponents[i].nu. Such a matrix is too ill-conditioned
/// for hardware arithmetic, so the elimination runs on 256 bits and is rounded once.
std::vector<Extended> inverse_moment_matrix(const std::vector<Offset>& points,
                                            const std::vector<Offset>& exponents);

}  // namespace zq
