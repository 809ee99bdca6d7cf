#pragma once

#include "formats/streams/input.h"
#include "support/sparse_rows.h"

namespace zq {

/// Reads what scipy.sparse.save_npz writes of a CSR matrix, compressed or not. Refuses any shape
/// but the expected one.
SparseRows read_npz_matrix(Input& input, Index rows, Index columns);

}  // namespace zq
