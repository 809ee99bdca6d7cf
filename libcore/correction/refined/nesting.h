#pragma once

#include <vector>

#include "geometry/boundary.h"

namespace zq {

/// For each body, those that it lies inside. Refuses bodies that cross or touch.
std::vector<std::vector<std::size_t>> holders_of(const Boundary& boundary);

}  // namespace zq
