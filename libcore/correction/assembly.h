#pragma once

#include "correction/correction.h"
#include "support/sparse_rows.h"

// From blocks on stencils to matrix rows. A row holds its whole stencil, zeros included, so that
// the structure is known before any value is.
namespace zq {

/// The whole matrix's size, with the entries in the rows of `nodes`.
MatrixShape correction_shape(const Correction& correction, std::size_t kernel, Range nodes);

/// The rows of `nodes`, without values.
void assemble_structure(const Correction& correction, std::size_t kernel, Range nodes,
                        SparseRows& rows);

void assemble(const Correction& correction, std::size_t kernel, const RowBlock& block,
              SparseRows& rows);

}  // namespace zq
