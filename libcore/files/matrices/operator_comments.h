#pragma once

#include "geometry/bodies/boundary.h"
#include "kernels/kernel.h"

namespace zq {

using Comments = std::vector<std::string>;

/// The comments that say which operator a matrix belongs to, each as "key: value".
Comments operator_comments(const Boundary& geometry, const Kernel& kernel, bool full);

}  // namespace zq
