#include "files/shapes/shape_file.h"

#include "files/equilibria/boundary_inputs.h"
#include "files/equilibria/desc_input.h"
#include "files/equilibria/wout.h"
#include "files/shapes/geometry_json.h"
#include "files/shapes/mesh_file.h"
#include "files/shapes/point_tables.h"
#include "geometry/bodies/seams.h"
#include "geometry/bodies/sphere.h"
#include "geometry/corners/edge_fit.h"
#include "geometry/location/nesting.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/setting.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

FileLayout shape_layout(Input& input) {
  if (input.peek(1).empty())
    throw InputError("{} is empty; expected a geometry, as discretize prints", input.name());
  return layout_of(input, Content::shape);
}

bool holds_points(FileLayout layout) {
  return !is_mesh(layout) &&
         !contains(std::array{FileLayout::netcdf, FileLayout::namelist, FileLayout::vmec_json,
                              FileLayout::desc, FileLayout::focus, FileLayout::nescin},
                   layout);
}

void swap_axes(Samples& samples) {
  Grid& grid = samples.grid;
  std::vector<Index> order(grid.nodes());
  for (Index k = 0; k < grid.nodes(); ++k) order[k] = k / grid.nv + grid.nu * (k % grid.nv);
  samples = {grid, samples.points.select(order), {}};
  std::swap(grid.nu, grid.nv);
  grid.spacing = {};
  warn(
      "the points are read with u and v exchanged, since u must go about the axis; the size is now "
      "{}",
      grid.size().text());
}

Body body_of(GivenBody given) {
  Samples& samples = given.samples;
  Grid& grid = samples.grid;
  grid.check();
  const bool surface = grid.dimension == 3 && grid.periodic;
  if (grid.sphere && !surface) throw InputError("only a closed surface can be a sphere");
  if (surface &&
      (has_poles(samples, 0) ||
       (given.periods == 1 && grid.sphere && closes(samples, 1) && !closes(samples, 0)) ||
       (given.periods > 1 && !grid.sphere && closes(samples, 0) && !closes(samples, 1))))
    swap_axes(samples);
  grid.sphere = grid.sphere || (surface && has_poles(samples, 1));
  if (given.periods > 1 && grid.nu > 3 && closes(samples, 0)) {
    warn(
        "the points close by themselves, so they are read as the whole shape, and not as one of {} "
        "periods",
        given.periods);
    given.periods = 1;
  }
  samples = all_periods(std::move(samples), given.periods);
  if (grid.sphere) move_to_rings(samples);
  return Body(std::move(samples));
}

std::vector<Body> read_bodies(Input& input, FileLayout layout, const ShapeOptions& options) {
  if (layout == FileLayout::json_object && (options.grid || options.open)) {
    throw InputError("{} and {} are for tables; {} has its own size", Setting::grid, Setting::open,
                     input.name());
  }
  std::vector<GivenBody> given = blaming("reading " + input.name() + "; give fewer points", [&] {
    const PhaseTimer timer(Phase::read);
    return layout == FileLayout::json_object
               ? read_geometry_json(input)
               : std::vector<GivenBody>{{read_point_table(input, options.grid)}};
  });
  std::vector<Body> bodies;
  for (GivenBody& body : given) {
    Grid& grid = body.samples.grid;
    grid.periodic = grid.periodic && !options.open;
    grid.sphere = grid.sphere || options.sphere;
    const auto place = [&] {
      return given.size() == 1 ? input.name()
                               : fmt::format("{}, body {}", input.name(), bodies.size());
    };
    bodies.push_back(located(place, [&] {
      if (body.samples.patches) return Body(std::move(body.samples));
      grid.check();
      if (layout != FileLayout::json_object && grid.dimension == 2 &&
          looks_cornered(body.samples.points)) {
        warn(
            "{} turns sharply at some points, and is read as a smooth curve; if they are corners, "
            "give it to discretize {}",
            input.name(), Setting::polygon);
      }
      const bool whole = closes(body.samples, 0) &&
                         (grid.dimension == 2 || grid.sphere || closes(body.samples, 1));
      if (body.periods == 1 && !whole)
        body.periods = std::max<Index>(options.periods.value_or(1), 1);
      return body_of(std::move(body));
    }));
  }
  return bodies;
}

Shape read_fourier_boundary(Input& input, FileLayout layout, const ShapeOptions& options) {
  const PhaseTimer timer(Phase::read);
  if (layout == FileLayout::netcdf) return toroidal_boundary(read_wout_boundary(input));
  if (layout == FileLayout::focus) return read_focus(input);
  if (layout == FileLayout::nescin) return read_nescin(input, options.surface);
  return (layout == FileLayout::namelist ? read_boundary_namelist(input)
          : layout == FileLayout::desc   ? read_desc_input(input)
                                         : read_vmec_json(input))
      .shape(input.name(), options.truncate);
}

}  // namespace

std::vector<Shape> read_shapes(Input& input, const ShapeOptions& options) {
  const FileLayout layout = shape_layout(input);
  const bool points = holds_points(layout);
  for (const auto& [unused, setting] :
       {std::pair(options.grid && !points, Setting::grid),
        std::pair(options.open && !points, Setting::open),
        std::pair(options.sphere && !points, Setting::topology),
        std::pair(options.surface && layout != FileLayout::nescin, Setting::surface),
        std::pair(options.truncate && layout != FileLayout::namelist &&
                      layout != FileLayout::vmec_json && layout != FileLayout::desc,
                  Setting::truncate)}) {
    if (unused) warn("{} has no effect on {}", setting, input.name());
  }
  std::vector<Shape> shapes;
  if (points) {
    for (Body& body : read_bodies(input, layout, options)) shapes.emplace_back(std::move(body));
  } else if (is_mesh(layout)) {
    shapes = read_mesh(input, layout);
  } else {
    shapes.push_back(read_fourier_boundary(input, layout, options));
  }
  for (Shape& shape : shapes) {
    if (options.periods) shape.take_period(*options.periods);
  }
  return shapes;
}

Boundary read_geometry(Input& input) {
  const FileLayout layout = shape_layout(input);
  if (!holds_points(layout) && !is_mesh(layout)) {
    // What discretize would refuse is not sent there.
    if (layout == FileLayout::netcdf) read_wout_boundary(input);
    throw InputError("{} is a Fourier boundary; put it on a grid with discretize {} first",
                     input.name(), Setting::file);
  }
  std::vector<Body> bodies;
  if (is_mesh(layout)) {
    for (const Shape& shape : read_mesh(input, layout))
      bodies.push_back(shape.discretize(shape.own_size().value()));
  } else {
    bodies = read_bodies(input, layout, {});
  }
  return located([&] { return input.name(); },
                 [&] {
                   Boundary boundary(std::move(bodies));
                   holders_of(boundary);
                   return boundary;
                 });
}

Boundary read_geometry(const std::string& path) {
  Input input(path, FileLayout::netcdf);
  return read_geometry(input);
}

}  // namespace zq
