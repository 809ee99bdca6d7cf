#pragma once

#include <string>

#include <memory>
#include "support/size.h"
#include "support/vectors.h"

namespace zq {

/// A place on a grid, in steps from the first node, or on a sphere's cover from the north pole.
using Place = std::array<double, 2>;

/// A parameter grid. Node (i, j) has index i + nu j; a curve has nv = 1.
struct Grid {
  /// Of the surrounding space: 2 for a curve, 3 for a surface.
  int dimension = 3;
  Index nu = 0;
  Index nv = 1;
  bool periodic = true;
  /// The parameter steps; 0 stands for the default, 2 pi / n, or pi / n from pole to pole.
  std::array<double, 2> spacing{};
  /// Its rows are rings at the Gauss-Legendre colatitudes, whose mean step is the spacing. It
  /// counts as periodic, since each meridian goes on over the poles.
  bool sphere = false;
  /// The body and its fields repeat this many times along u, by rotation about the z axis. The grid
  /// covers them all.
  Index periods = 1;
  /// It only numbers the nodes of patches, which have axes of their own.
  bool graded = false;

  [[nodiscard]] Index nodes() const { return nu * nv; }
  [[nodiscard]] int axes() const { return dimension - 1; }
  [[nodiscard]] Size size() const { return {nu, dimension == 2 ? 0 : nv}; }
  /// Of one period, which is what users give and get.
  [[nodiscard]] Size period_size() const { return {nu / periods, size().nv}; }
  /// Whether another grid has the same size, topology and periods.
  [[nodiscard]] bool same_nodes(const Grid& other) const {
    return size() == other.size() && periodic == other.periodic && sphere == other.sphere &&
           periods == other.periods;
  }
  /// Whether a grid with a whole multiple of its steps holds its nodes. Gauss rings do not nest.
  [[nodiscard]] bool nests() const { return !sphere; }
  /// Whether its lines along u go around the body. Those of several ruled faces do not.
  [[nodiscard]] bool has_lines() const { return dimension == 2 || nv > 1; }
  /// Whether fields on it have Fourier series.
  [[nodiscard]] bool has_spectra() const { return periodic && !graded; }
  /// Whether the first node of a line follows its last.
  [[nodiscard]] bool wraps(int axis) const { return periodic && !(sphere && axis == 1); }
  [[nodiscard]] Index count(int axis) const { return axis == 0 ? nu : nv; }
  /// The grid lines that run along `axis`, and the k-th node on one of them.
  [[nodiscard]] Index lines(int axis) const { return count(1 - axis); }
  [[nodiscard]] Index node(int axis, Index line, Index k) const {
    return axis == 0 ? k + nu * line : line + nu * k;
  }
  /// The number of steps that span the parameter range.
  [[nodiscard]] Index steps(int axis) const { return count(axis) - (periodic ? 0 : 1); }

  /// The place along v of a row. Those of a sphere's rings are not whole.
  [[nodiscard]] double row_place(Index j) const;
  [[nodiscard]] Place place_of(Index node) const {
    return {static_cast<double>(node % nu), row_place(node / nu)};
  }
  /// The nodes before and after one along u, and then along v. Where a line ends, it is the node.
  [[nodiscard]] std::array<Index, 4> neighbours(Index node) const;

  /// On an open patch.
  [[nodiscard]] Index steps_to_edge(Index node) const {
    return std::min({node % nu, node / nu, nu - 1 - node % nu, nv - 1 - node / nu});
  }

  /// The grid over the same parameter range with another size.
  [[nodiscard]] Grid resized(Size size) const;
  /// The same, for the size of one period.
  [[nodiscard]] Grid with_period_size(Size size) const {
    return resized({size.nu * periods, size.nv});
  }
  /// The grid with `factor` times as many steps.
  [[nodiscard]] Grid refined(Index factor) const;
  /// "node 12" or "node 12 (i=4, j=1)".
  [[nodiscard]] std::string describe(Index node) const;
  /// Refuses a size that is too small to mean anything or above the limit.
  void check() const;
};

struct Patches;
struct PlaneWindow;

/// A boundary as it is given. The tangents are derivatives with respect to the parameters, and
/// may be left empty.
struct Samples {
  Grid grid;
  Vectors points;
  std::array<Vectors, 2> tangents;
  /// How far the points' interpolant may lie from the shape that they came from, where their own
  /// spectrum does not show that.
  double uncertainty = 0;
  /// Set for a body with corners or edges, whose points and tangents follow from them.
  std::shared_ptr<const Patches> patches{};
};

}  // namespace zq
