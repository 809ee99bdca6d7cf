#pragma once

#include "geometry/bodies/boundary.h"

namespace zq {

/// For each body, those that it lies inside, which rise. Refuses bodies that cross or touch. A
/// boundary and its copies find this once.
std::vector<std::vector<std::size_t>> holders_of(const Boundary& boundary);

}  // namespace zq
