#pragma once

#include "geometry/body.h"
#include "kernels/kernel.h"
#include "support/sparse_rows.h"

namespace zq {

/// Reads a matrix that correct-matrix wrote, or any other of the right size. Refuses one whose
/// comments say that it was made for something else.
SparseRows read_correction(const std::string& path, const Body& geometry, const Kernel& kernel);

}  // namespace zq
