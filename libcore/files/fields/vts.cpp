#include "files/fields/vts.h"

#include <fmt/format.h>
#include <numeric>

#include "formats/text/numbers.h"
#include "formats/text/rows.h"
#include "geometry/bodies/sphere.h"
#include "geometry/patches/patches.h"

namespace zq {
namespace {

/// A structured grid of points, each of which shows a node or a pole.
struct DrawnGrid {
  Index nu = 0;
  std::vector<Index> places;
  /// VTK's ghost type for each cell, if any is hidden.
  std::vector<int> cells;
};

void write_drawn(const DrawnGrid& drawn, const std::vector<PointData>& data,
                 const PointData& points, Output& output) {
  const auto write_array = [&](const PointData& array) {
    output.write(fmt::format(
        "<DataArray type=\"Float64\" Name=\"{}\" NumberOfComponents=\"{}\" format=\"ascii\">\n",
        array.name, array.components));
    write_rows(output, std::ssize(drawn.places), [&](Index point, std::string& text) {
      for (int c = 0; c < array.components; ++c) {
        append_number(text, array.values[drawn.places[point] * array.components + c]);
        text += c + 1 < array.components ? ' ' : '\n';
      }
    });
    output.write("</DataArray>\n");
  };
  const std::string extent =
      fmt::format("0 {} 0 {} 0 0", drawn.nu - 1, std::ssize(drawn.places) / drawn.nu - 1);
  output.write(
      fmt::format("<?xml version=\"1.0\"?>\n"
                  "<VTKFile type=\"StructuredGrid\" version=\"{1}\" byte_order=\"LittleEndian\">\n"
                  "<StructuredGrid WholeExtent=\"{0}\">\n"
                  "<Piece Extent=\"{0}\">\n"
                  "<PointData>\n",
                  extent, drawn.cells.empty() ? "0.1" : "2.0"));
  for (const PointData& array : data) write_array(array);
  output.write("</PointData>\n");
  if (!drawn.cells.empty()) {
    output.write("<CellData>\n<DataArray type=\"UInt8\" Name=\"vtkGhostType\" format=\"ascii\">\n");
    write_rows(output, std::ssize(drawn.cells), [&](Index cell, std::string& text) {
      text += fmt::format("{}\n", drawn.cells[cell]);
    });
    output.write("</DataArray>\n</CellData>\n");
  }
  output.write("<Points>\n");
  write_array(points);
  output.write("</Points>\n</Piece>\n</StructuredGrid>\n</VTKFile>\n");
}

/// Appends the interpolant's values at a sphere's two poles.
void add_poles(const Boundary& boundary, std::size_t body, PointData& array) {
  const Grid& grid = boundary.bodies()[body].grid();
  const auto first = array.values.begin() + boundary.nodes_of(body).first * array.components;
  const Field cover = to_cover({first, first + grid.nodes() * array.components}, grid);
  for (const Index pole : {Index{0}, grid.nodes()}) {
    for (int c = 0; c < array.components; ++c)
      array.values.push_back(cover[pole * array.components + c].real());
  }
}

/// Adds rows of so many points, which place(column, row) gives. The cells that would join them to
/// the earlier rows, or fill them up to the grid's width, are hidden.
template <class Places>
void add_sheet(Index columns, Index rows, const Places& place, DrawnGrid& drawn) {
  constexpr int kHidden = 32;
  for (Index row = 0; row < rows; ++row) {
    const bool joins = !drawn.places.empty();
    for (Index i = 0; i < drawn.nu; ++i) {
      drawn.places.push_back(place(std::min(i, columns - 1), row));
      if (joins && i > 0) drawn.cells.push_back(row == 0 || i >= columns ? kHidden : 0);
    }
  }
}

Index drawn_columns(const Body& body) {
  if (body.grid().has_lines()) return body.grid().steps(0) + 1;
  return std::ranges::max(body.patches()->list, {}, [](const Patch& each) { return each.count(0); })
      .count(0);
}

/// `pole` is the place of a sphere's first.
void add_body(const Body& body, Index first, Index pole, DrawnGrid& drawn) {
  const Grid& grid = body.grid();
  if (!grid.has_lines()) {
    for (const Patch& patch : body.patches()->list) {
      add_sheet(
          patch.count(0), patch.count(1),
          [&](Index i, Index row) { return first + patch.first + i + patch.count(0) * row; },
          drawn);
    }
    return;
  }
  // A curve is a strip without width. A profile's ends stay apart.
  const Index poles = std::ssize(poles_of(grid));
  const Index rows = poles > 0 || body.has_edges() ? grid.nv + poles : grid.steps(1) + 1;
  const auto place = [&](Index i, Index row) {
    if (poles > 0 && (row == 0 || row == rows - 1)) return pole + (row == 0 ? 0 : 1);
    return first + i % grid.nu + grid.nu * ((row - poles / 2) % grid.nv);
  };
  add_sheet(drawn_columns(body), rows, place, drawn);
}

}  // namespace

PointData vector_data(const std::string& name, const Vectors& vectors) {
  PointData data{name, 3, {}};
  for (Index i = 0; i < vectors.size(); ++i) {
    for (const double value : vectors[i]) data.values.push_back(value);
  }
  return data;
}

void write_vts(const Boundary& boundary, std::vector<PointData> data, Output& output) {
  PointData points = vector_data("points", boundary.points());
  PointData nodes{"node", 1, {}};
  DrawnGrid drawn;
  for (const Body& body : boundary.bodies()) {
    const Grid& grid = body.grid();
    const Index first = std::ssize(nodes.values) / grid.periods;
    const Index columns = grid.period_size().nu;
    for (Index k = 0; k < grid.nodes(); ++k) {
      const Index node = first + k % columns + columns * (k / grid.nu);
      nodes.values.push_back(static_cast<double>(node));
    }
    drawn.nu = std::max(drawn.nu, drawn_columns(body));
  }
  for (std::size_t body = 0; body < boundary.bodies().size(); ++body) {
    const Grid& grid = boundary.bodies()[body].grid();
    const Range own = boundary.nodes_of(body);
    add_body(boundary.bodies()[body], own.first, std::ssize(nodes.values), drawn);
    if (poles_of(grid).empty()) continue;
    add_poles(boundary, body, points);
    for (PointData& array : data) add_poles(boundary, body, array);
    nodes.values.insert(nodes.values.end(), {nodes.values[own.first], nodes.values[own.last - 1]});
  }
  if (boundary.bodies().size() == 1 && boundary.bodies()[0].grid().has_lines()) drawn.cells.clear();
  if (boundary.bodies().size() == 1 && boundary.dimension() == 2) drawn.places.resize(drawn.nu);
  data.push_back(std::move(nodes));
  write_drawn(drawn, data, points, output);
}

void write_vts(const Vectors& points, std::vector<PointData> data, Output& output, Index columns) {
  DrawnGrid drawn{columns > 0 ? columns : points.size(), std::vector<Index>(points.size()), {}};
  std::iota(drawn.places.begin(), drawn.places.end(), 0);
  data.push_back({"node", 1, {drawn.places.begin(), drawn.places.end()}});
  for (Index i = 0; i < columns; ++i) drawn.places.push_back(i);
  write_drawn(drawn, data, vector_data("points", points), output);
}

}  // namespace zq
