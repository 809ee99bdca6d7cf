#pragma once

#include "geometry/bodies/boundary.h"
#include "support/columns.h"

namespace zq {

/// The grids of a solve on curves, some of which have corners. Each comes from the outline.
class GradedGrids {
 public:
  /// Starts with the own grids, or finer ones where the digits or the waves need them and the limit
  /// on the nodes allows.
  GradedGrids(Boundary own, Complex wavenumber, int digits, Index node_limit);

  [[nodiscard]] Boundary working() const;
  /// Grids whose error is several times that of the working ones, whatever its cause.
  [[nodiscard]] Boundary coarser() const;

  /// Returns false, and changes nothing, if finer grids would pass the limit.
  bool refine();

 private:
  /// The nodes of each edge of each body; a smooth body has one.
  using Counts = std::vector<std::vector<Index>>;

  [[nodiscard]] Boundary with(const Counts& counts, double clearance) const;

  Boundary own_;
  Index node_limit_;
  Counts counts_;
};

/// A field's interpolant on other grids of the same curves.
Columns on_other_grids(const Columns& field, const Boundary& from, const Boundary& to);

}  // namespace zq
