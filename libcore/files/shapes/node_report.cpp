#include "files/shapes/node_report.h"

#include "accuracy/sizes.h"
#include "formats/text/numbers.h"
#include "formats/text/rows.h"
#include "formats/text/text.h"
#include "geometry/bodies/measures.h"
#include "geometry/bodies/resolution.h"
#include "geometry/patches/patches.h"
#include "geometry/symmetry/periods.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {

void write_nodes(const Boundary& boundary, bool csv, Output& output) {
  const bool curve = boundary.dimension() == 2;
  const bool several = boundary.bodies().size() > 1;
  const std::vector<Index> nodes = period_nodes(boundary);
  const std::vector<std::string> names =
      split(curve ? "x,y,nx,ny,w" : "x,y,z,nx,ny,nz,w,E,F,G", ',');
  if (csv) output.write(join(names, ",") + (several ? ",body\n" : "\n"));
  write_rows(output, boundary.rows(), [&](Index row, std::string& text) {
    const std::size_t body = boundary.body_of(nodes[row]);
    const Body& geometry = boundary.bodies()[body];
    const Index node = nodes[row] - boundary.nodes_of(body).first;
    const Vec3 x = geometry.points()[node];
    const Vec3 n = geometry.normals()[node];
    const double w = geometry.weights()[node];
    const Form form = curve ? Form{} : geometry.first_fundamental_form(node);
    using Values = std::array<double, 10>;
    const Values values =
        curve ? Values{x[0], x[1], n[0], n[1], w}
              : Values{x[0], x[1], x[2], n[0], n[1], n[2], w, form.E, form.F, form.G};
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (k > 0 || !csv) text += k > 0 ? ',' : '{';
      if (!csv) text.append("\"").append(names[k]).append("\":");
      append_number(text, values[k] + 0.0);
    }
    if (several) text += fmt::format(",{}{}", csv ? "" : "\"body\":", body);
    text += csv ? "\n" : "}\n";
  });
}

Record geometry_info(const Boundary& boundary) {
  const Grid& grid = boundary.bodies().front().grid();
  const bool curve = grid.dimension == 2;
  double measure = 0;
  double shape_error = 0;
  CellQuality cells;
  Resolution worst;
  bool resolved = true;
  double patches = 0;
  for (const Body& body : boundary.bodies()) {
    measure += total_measure(body);
    if (body.has_edges()) patches += static_cast<double>(body.patches()->list.size());
    const CellQuality own = curve ? CellQuality() : measure_cells(body);
    cells = {std::max(cells.aspect, own.aspect), std::max(cells.shear, own.shear)};
    const Resolution resolution = measure_resolution(body);
    worst.spectral_tail = std::max(worst.spectral_tail, resolution.spectral_tail);
    worst.largest_turn = std::max(worst.largest_turn, resolution.largest_turn);
    resolved = resolved && resolution_fault(body, resolution).empty();
    shape_error = std::max(shape_error, error_of_shape(body));
  }
  Record info;
  if (boundary.bodies().size() == 1 && grid.has_lines())
    info.set_integers("size", grid.period_size().counts());
  if (boundary.bodies().size() > 1)
    info.set("bodies", static_cast<double>(boundary.bodies().size()));
  info.set("nodes", static_cast<double>(boundary.rows()));
  if (patches > 0) info.set("patches", patches);
  info.set_flag("periodic", grid.periodic);
  if (boundary.bodies().size() == 1 && grid.sphere) info.set_text("topology", "sphere");
  if (grid.periods > 1) info.set("periods", static_cast<double>(grid.periods));
  info.set(curve ? "length" : "area", measure);
  if (grid.periodic) info.set(curve ? "area" : "volume", boundary.enclosed());
  info.set("longest_step", boundary.longest_step());
  if (!curve) {
    info.set("aspect", cells.aspect);
    info.set("shear", cells.shear);
  }
  if (grid.periodic) info.set("spectral_tail", worst.spectral_tail);
  info.set("largest_turn", worst.largest_turn);
  info.set_flag("resolved", resolved);
  if (grid.periodic)
    info.set("digits",
             std::clamp<double>(std::floor(-std::log10(shape_error)), 0, limits::kMostDigits));
  return info;
}

}  // namespace zq
