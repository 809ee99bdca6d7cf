#pragma once

#include <map>
#include <mutex>

#include "correction/refined/error_model.h"
#include "geometry/bodies/boundary.h"
#include "geometry/interpolation/interpolant.h"
#include "support/columns.h"

namespace zq {

/// How refined rows get a density between the nodes, and so what their columns stand for.
///
/// A matrix that leaves the program has the nodes as its columns, and takes Lagrange polynomials.
/// Splines of the same width are ten thousand times better at five nodes a wave. Rows that take
/// them have their coefficients as further columns, after the nodes.
class RowBasis {
 public:
  /// It refers to the boundary's bodies.
  RowBasis(const Boundary& boundary, const Demand& demand, bool splines);

  /// Consecutive columns that form a grid on one body. The first sheets are the bodies' nodes.
  struct Sheet {
    std::size_t body = 0;
    Grid grid;
    Index first = 0;
  };
  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }
  [[nodiscard]] bool holds_nodes(std::size_t sheet) const { return sheet < bodies_.size(); }
  /// The columns after the nodes.
  [[nodiscard]] Index coefficient_count() const { return end_ - boundary_.nodes(); }

  struct OnBody {
    std::array<Basis, 2> bases;
    /// Each basis's steps in one of the grid's.
    std::array<int, 2> factors{1, 1};
    /// The one that the bases' functions belong to.
    std::size_t sheet = 0;
  };
  [[nodiscard]] const OnBody& on(std::size_t body) const { return bodies_[body]; }

  /// The splines' coefficients, for a kernel's density at all nodes.
  [[nodiscard]] Columns coefficients(const Kernel& kernel, const Columns& density) const;
  /// Adds the transpose of that map, which turns rows on the coefficients into rows on the nodes.
  /// Both lists hold those rows as columns. The bodies must be closed.
  void pull_back(const Kernel& kernel, const Complex* on_coefficients, Index count,
                 Complex* on_nodes) const;

 private:
  struct Splines {
    explicit Splines(SplineFilter own) : filter(std::move(own)) {}

    SplineFilter filter;
    /// Its matrices along v, which are made on first use.
    mutable std::once_flag made;
    mutable std::vector<std::vector<double>> across;
  };

  [[nodiscard]] Field pulled_back(std::size_t body, const Complex* rows, Index width) const;

  Boundary boundary_;
  std::vector<Sheet> sheets_;
  std::vector<OnBody> bodies_;
  /// For the bodies that have any.
  std::map<std::size_t, Splines> splines_;
  Index end_;
};

}  // namespace zq
