#pragma once

#include <string>
#include <utility>
#include <vector>

#include "geometry/shapes/shape.h"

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

}  // namespace zq
