#pragma once

#include "geometry/bodies/boundary.h"
#include "geometry/symmetry/congruence.h"
#include "kernels/kernel.h"
#include "support/dense_algebra.h"

namespace zq {

/// A lone body may be its own image under a rotation that shifts its grid along u, as a body of
/// revolution or a whole stellarator is. The rows of the first nodes on each line then serve their
/// images too, whether or not the densities share the symmetry.
class RowCopies {
 public:
  /// One copy, which is all nodes of the first period.
  explicit RowCopies(Boundary boundary) : boundary_(std::move(boundary)) {}
  /// As many as the body has, if its round-off lets the kernels keep this tolerance. The rows are
  /// to multiply so many columns.
  RowCopies(Boundary boundary, std::span<const Kernel> kernels, double tolerance, Index lists);

  [[nodiscard]] Index count() const { return std::ssize(rotations_); }
  /// The nodes whose rows are made, which rise.
  [[nodiscard]] std::vector<Index> originals() const;
  /// The place of the k-th original's image among the nodes of the first period.
  [[nodiscard]] Index place_of(Index k, Index copy) const;

  /// A field as the originals of some copies see it, with all its columns for each copy in turn. It
  /// lies on the body's grid, or on one with `factor` times as many columns of nodes.
  [[nodiscard]] Columns seen_by(Range copies, const Columns& field, Index components,
                                Index factor) const;
  /// Turns some columns of a scalar or a vector from the originals' frame to a copy's, and adds
  /// them to others. Each component is a row.
  void add_turned(Index copy, Index components, Index columns, MatrixPart<const Complex> from,
                  MatrixPart<Complex> to) const;
  /// Takes the transposed rows of some originals, and adds those of each copy in turn to further
  /// columns of `all`.
  void add_images(const Columns& rows, const Signature& signature, Columns& all) const;

 private:
  [[nodiscard]] const Grid& grid() const { return boundary_.bodies().front().grid(); }
  [[nodiscard]] Index shift() const { return grid().period_size().nu / count(); }

  Boundary boundary_;
  std::vector<Rotation> rotations_{kNoRotation};
};

}  // namespace zq
