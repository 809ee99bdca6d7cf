#include "files/vts.h"

#include <fmt/core.h>

#include <numeric>

#include "formats/numbers.h"
#include "formats/rows.h"

namespace zq {

PointData vector_data(const std::string& name, const Vectors& vectors) {
  PointData data{name, 3, {}};
  for (Index i = 0; i < vectors.size(); ++i) {
    for (const double value : vectors[i]) data.values.push_back(value);
  }
  return data;
}

void write_vts(const Grid& grid, const Vectors& points, std::vector<PointData> data,
               Output& output) {
  const Index nu = grid.steps(0) + 1;
  const Index nv = grid.nv == 1 ? 1 : grid.steps(1) + 1;
  const auto write_array = [&](const PointData& array) {
    output.write(fmt::format(
        "<DataArray type=\"Float64\" Name=\"{}\" NumberOfComponents=\"{}\" format=\"ascii\">\n",
        array.name, array.components));
    write_rows(output, nu * nv, [&](Index point, std::string& text) {
      const Index node = point % nu % grid.nu + grid.nu * (point / nu % grid.nv);
      for (int c = 0; c < array.components; ++c) {
        append_number(text, array.values[node * array.components + c]);
        text += c + 1 < array.components ? ' ' : '\n';
      }
    });
    output.write("</DataArray>\n");
  };
  data.push_back({"node", 1, std::vector<double>(grid.nodes())});
  std::iota(data.back().values.begin(), data.back().values.end(), 0);

  const std::string extent = fmt::format("0 {} 0 {} 0 0", nu - 1, nv - 1);
  output.write(
      fmt::format("<?xml version=\"1.0\"?>\n"
                  "<VTKFile type=\"StructuredGrid\" version=\"0.1\" byte_order=\"LittleEndian\">\n"
                  "<StructuredGrid WholeExtent=\"{0}\">\n"
                  "<Piece Extent=\"{0}\">\n"
                  "<PointData>\n",
                  extent));
  for (const PointData& array : data) write_array(array);
  output.write("</PointData>\n<Points>\n");
  write_array(vector_data("points", points));
  output.write("</Points>\n</Piece>\n</StructuredGrid>\n</VTKFile>\n");
}

}  // namespace zq
