#pragma once

#include <memory>

#include "geometry/bodies/grid.h"
#include "support/types.h"

namespace zq {

/// Piecewise polynomials along one axis of a grid, one for each node, each a few steps wide. Places
/// are in steps from the first node.
class Basis {
 public:
  static constexpr int kMostWidth = 16;

  /// B-splines on a periodic axis. They are smooth, but their coefficients are not the values.
  static Basis splines(Index count, int width);
  /// Lagrange polynomials on the `width` nodes nearest to each step.
  static Basis lagrange(Index count, int width, bool periodic);

  /// The same on a sphere's rings, which go on over the poles. Places are those of its cover, from
  /// 0 to nv, and the functions' indices pass both ends.
  static Basis on_rings(const Grid& grid, int width);

  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] bool periodic() const { return periodic_; }
  /// Differs between any two bases that are not copies.
  [[nodiscard]] Index identity() const { return identity_; }

  /// The functions that reach into one step.
  struct Piece {
    /// The first of them. On a periodic axis it is not wrapped.
    Index first = 0;
    /// The place, from the middle of the step.
    double x = 0;
    /// The coefficient of x^a in function first + k is polynomials[a kMostWidth + k].
    const double* polynomials = nullptr;
  };
  [[nodiscard]] Piece piece(double place) const;

  struct Weights {
    Index first = 0;
    std::array<double, kMostWidth> values{};
    std::array<double, kMostWidth> slopes{};
  };
  [[nodiscard]] Weights weights(double place) const;

  /// What the splines with the coefficients e^(i frequency j) have at node 0.
  [[nodiscard]] double response(double frequency) const;

 private:
  using Polynomials = std::array<double, Index{kMostWidth} * kMostWidth>;
  Basis(Index count, int width, bool periodic, std::vector<Polynomials> pieces);

  Index count_;
  int width_;
  bool periodic_;
  Index identity_;
  /// One on a periodic axis, or else one for each step among `width` nodes.
  std::shared_ptr<const std::vector<Polynomials>> pieces_;
  /// Where the steps are not equal, there is a piece for each, and these are their ends.
  std::vector<double> knots_;
};

/// The error of splines that interpolate a wave of this many radians a step.
double spline_error(double frequency, int width);

}  // namespace zq
