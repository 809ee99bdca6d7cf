#pragma once

#include "geometry/bodies/grid.h"
#include "geometry/interpolation/basis.h"
#include "geometry/interpolation/spectrum.h"

namespace zq {

/// A spline along one axis.
struct SplineChoice {
  /// It passes through the trigonometric interpolant on a grid this many times finer.
  int factor = 1;
  int width = Basis::kMostWidth;
  /// It drops the waves of more radians a step than this.
  double band = 4;

  /// A spline may be off by this share of what the grid itself loses, which then hides it.
  static constexpr double kShareOfLost = 1e-3;

  /// The cheapest that stays within `allowed` of the trigonometric interpolant, or else the best.
  static SplineChoice of(const Spectrum& spectrum, int axis, double allowed, int most_factor);
};

/// The linear map from values on a grid to the coefficients of their interpolant.
class SplineFilter {
 public:
  SplineFilter(const Grid& grid, std::array<SplineChoice, 2> splines);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const std::array<Basis, 2>& bases() const { return bases_; }
  /// The grid's cover, with a node for each coefficient.
  [[nodiscard]] Grid coefficient_grid() const;

  /// For a field with any number of components.
  [[nodiscard]] Field operator()(const Field& values) const;
  /// For a periodic grid, the gain of each mode along u.
  [[nodiscard]] const std::vector<double>& gains_along() const { return gains_[0]; }
  /// The map along v alone, as a matrix with a row for each coefficient. On a sphere it differs for
  /// even and `odd` modes along u.
  [[nodiscard]] std::vector<double> matrix_across(bool odd) const;

 private:
  Grid grid_;
  std::array<Basis, 2> bases_;
  /// For each mode along a periodic axis, 1 over the basis's response to it.
  std::array<std::vector<double>, 2> gains_;
};

/// Real data on a grid, at any place, at a cost that does not grow with the grid. On a periodic
/// grid it is a spline through the nodes, and on an open one it is made of Lagrange polynomials.
class Interpolant {
 public:
  /// Takes the values of each channel.
  Interpolant(const Grid& grid, std::vector<std::vector<double>> channels,
              std::array<SplineChoice, 2> splines);

  [[nodiscard]] int channels() const { return channels_; }
  [[nodiscard]] const std::array<Basis, 2>& bases() const { return filter_.bases(); }
  /// Each basis's steps in one of the grid's.
  [[nodiscard]] const std::array<int, 2>& factors() const { return factors_; }

  /// The coefficients of line j, which is wrapped. They go on for kMargin beyond both ends.
  [[nodiscard]] const double* line(int channel, Index j) const {
    return &coefficients_[(channel * bases()[1].count() + wrap(j, bases()[1].count())) * stride_ +
                          kMargin];
  }
  static constexpr Index kMargin = 24;

  /// Up to three channels as a vector: its value, and its derivatives per step of the grid.
  [[nodiscard]] std::array<std::array<double, 3>, 3> vector_at(Place place) const;

 private:
  int channels_;
  std::array<int, 2> factors_;
  SplineFilter filter_;
  Index stride_;
  std::vector<double> coefficients_;
};

/// A field's trigonometric interpolant at any places, to round-off where the grid resolves it. Each
/// component keeps its own digits.
Field values_at(const Field& field, const Grid& grid, const std::vector<Place>& places);

/// The real and, with `complex`, the imaginary part of each of a field's components.
std::vector<std::vector<double>> channels_of(const Field& field, Index nodes, bool complex);

}  // namespace zq
