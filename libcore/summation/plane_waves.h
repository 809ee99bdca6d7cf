#pragma once

#include "support/columns.h"
#include "support/vectors.h"

namespace zq {

/// e^(rate direction . point), with a row for each point and a column for each of some directions.
Columns plane_waves_at(const Vectors& points, Complex rate, const Vectors& directions, Range some);

}  // namespace zq
