#pragma once

#include "formats/output.h"
#include "geometry/grid.h"

namespace zq {

/// Values at the points, with interleaved components. The name must be a plain word.
struct PointData {
  std::string name;
  int components = 1;
  std::vector<double> values;
};

/// Writes a VTK structured grid. A periodic grid repeats its first row and column, so that it is
/// drawn closed; the array "node" gives each point's index.
void write_vts(const Grid& grid, const Vectors& points, std::vector<PointData> data,
               Output& output);

PointData vector_data(const std::string& name, const Vectors& vectors);

}  // namespace zq
