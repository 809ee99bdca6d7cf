#pragma once

#include "files/equilibria/boundary_tables.h"
#include "formats/streams/input.h"
#include "geometry/shapes/shape.h"

namespace zq {

/// What a file cannot say for itself.
struct ShapeOptions {
  /// For a table of points.
  std::optional<Size> grid{};
  bool open = false;
  bool sphere = false;
  /// Sizes count one of so many periods, which a table may hold alone; 0 takes as many as there
  /// are.
  std::optional<Index> periods{};
  /// For the input of an equilibrium code.
  bool truncate = false;
  std::optional<NescinSurface> surface{};
};

/// A geometry document, a table of points, a mesh or a Fourier boundary, known by its content.
/// There is one shape for each body. The input should want netCDF. Warns of options that the file
/// has no use for.
std::vector<Shape> read_shapes(Input& input, const ShapeOptions& options = {});

/// A geometry document, a mesh or a table that needs no options, as it is. Refuses bodies that
/// cross.
Boundary read_geometry(Input& input);
Boundary read_geometry(const std::string& path);

}  // namespace zq
