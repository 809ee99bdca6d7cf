#pragma once

#include "files/matrices/operator_comments.h"
#include "geometry/bodies/boundary.h"
#include "kernels/kernel.h"
#include "support/sparse_rows.h"

namespace zq {

struct ImportedCorrection {
  SparseRows matrix;
  /// None for an npz file.
  Comments comments;
};

/// Reads a matrix that correct-matrix wrote, or any other of the right size, from Matrix Market or
/// npz. Refuses one whose comments say that it was made for something else.
ImportedCorrection read_correction(const std::string& path, const Boundary& geometry,
                                   const Kernel& kernel);

}  // namespace zq
