#pragma once

#include "formats/streams/output.h"
#include "geometry/bodies/boundary.h"

namespace zq {

/// Values at the points, with interleaved components. The name must be a plain word.
struct PointData {
  std::string name;
  int components = 1;
  std::vector<double> values;
};

/// Writes a VTK structured grid, with all periods. A closed body repeats its first column, and its
/// first row or its poles, so that it is drawn closed. Several bodies follow one another along v,
/// with hidden cells between them. The array "node" gives each point's index in a period.
void write_vts(const Boundary& boundary, std::vector<PointData> data, Output& output);
/// The same for a line of points, or for rows of so many `columns` that close along v.
void write_vts(const Vectors& points, std::vector<PointData> data, Output& output,
               Index columns = 0);

PointData vector_data(const std::string& name, const Vectors& vectors);

}  // namespace zq
