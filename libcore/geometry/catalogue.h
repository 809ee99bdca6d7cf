#pragma once

#include <string>
#include <utility>
#include <vector>

#include "geometry/shape.h"

namespace zq {

using ShapeParameters = std::vector<std::pair<std::string, double>>;

struct CatalogueEntry {
  std::string name;
  std::string description;
  ShapeParameters defaults;
  /// Takes the parameters' values in the order of `defaults`.
  Shape (*make)(const std::vector<double>&);
};

const std::vector<CatalogueEntry>& shape_catalogue();

/// Refuses an unknown name, an unknown parameter, or values that make the shape cross itself.
Shape named_shape(const std::string& name, const ShapeParameters& settings = {});

/// One term of a stellarator boundary, at the angle m theta - n periods phi.
struct BoundaryMode {
  int n = 0;
  int m = 0;
  double r_cos = 0;
  double r_sin = 0;
  double z_cos = 0;
  double z_sin = 0;
};

/// The surface (R cos phi, R sin phi, Z) with u = phi over the whole torus and v = theta.
Shape toroidal_boundary(std::vector<BoundaryMode> modes, int periods);

}  // namespace zq
