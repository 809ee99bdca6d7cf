// Surfaces that are Fourier series in cylindrical coordinates.
#pragma once

#include "geometry/shapes/shape.h"

namespace zq {

/// A value and its derivatives in u and v.
struct Graded {
  double value = 0;
  double du = 0;
  double dv = 0;
};

/// The point at distance r from the z axis, at the angle u, and at height z.
Shape::Frame cylindrical(double u, const Graded& r, const Graded& z);

/// One term of a stellarator boundary, at the angle m theta - n periods phi.
struct BoundaryMode {
  int n = 0;
  int m = 0;
  double r_cos = 0;
  double r_sin = 0;
  double z_cos = 0;
  double z_sin = 0;
};

/// Two Fourier series in phi and theta, such as R and Z.
struct ToroidalSeries {
  std::vector<BoundaryMode> modes;
  int periods = 1;
  /// Whether the modes of each m are summed once for a column, and not at each of its nodes. That
  /// rounds differently, and stored matrices know their geometry by its bits, so namelists and
  /// FOCUS files of ordinary size go without it.
  bool by_columns = true;

  /// Both series as functions of theta.
  [[nodiscard]] std::function<std::array<Graded, 2>(double)> at(double phi) const;
};

/// The surface (R cos phi, R sin phi, Z) with u = phi over the whole torus and v = theta.
Shape toroidal_boundary(ToroidalSeries series);

}  // namespace zq
