#include "files/node_report.h"

#include "formats/numbers.h"
#include "formats/rows.h"
#include "formats/text.h"
#include "geometry/measures.h"
#include "geometry/resolution.h"
#include "support/messages.h"

namespace zq {

void write_nodes(const Body& geometry, bool csv, Output& output) {
  const bool curve = geometry.dimension() == 2;
  const std::vector<std::string> names =
      split(curve ? "x,y,nx,ny,w" : "x,y,z,nx,ny,nz,w,E,F,G", ',');
  if (csv) output.write(join(names, ",") + "\n");
  write_rows(output, geometry.nodes(), [&](Index node, std::string& text) {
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
    text += csv ? "\n" : "}\n";
  });
}

Record geometry_info(const Body& geometry) {
  const Grid& grid = geometry.grid();
  const bool curve = grid.dimension == 2;
  Record info;
  info.set_integers("size", grid.size().counts());
  info.set("nodes", static_cast<double>(grid.nodes()));
  info.set_flag("periodic", grid.periodic);
  info.set(curve ? "length" : "area", total_measure(geometry));
  if (grid.periodic) info.set(curve ? "area" : "volume", geometry.enclosed());
  info.set("longest_step", geometry.longest_step());
  if (!curve) {
    const CellQuality cells = measure_cells(geometry);
    info.set("aspect", cells.aspect);
    info.set("shear", cells.shear);
  }
  const Resolution resolution = measure_resolution(geometry);
  if (grid.periodic) info.set("spectral_tail", resolution.spectral_tail);
  info.set("largest_turn", resolution.largest_turn);
  info.set_flag("resolved", resolution_fault(geometry, resolution).empty());
  return info;
}

}  // namespace zq
