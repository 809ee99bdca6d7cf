#include <filesystem>

#include "boundary/chosen.h"
#include "boundary/flag_groups.h"
#include "common/options.h"
#include "files/fields/vts.h"
#include "files/shapes/geometry_json.h"
#include "files/shapes/node_report.h"
#include "files/shapes/shape_file.h"
#include "geometry/bodies/resolution.h"
#include "geometry/location/nesting.h"
#include "geometry/shapes/catalogue.h"
#include "geometry/shapes/formula_shape.h"
#include "geometry/shapes/motion.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

enum class Format { json, csv, jsonl, vts };

/// For a Fourier boundary without --size.
constexpr Index kDefaultNodes = 16384;

void list_shapes(Output& output) {
  for (const CatalogueEntry& entry : shape_catalogue()) {
    output.write(fmt::format("{:<14} {:<15}", entry.name, entry.description));
    for (const auto& [name, value] : entry.defaults)
      output.write(fmt::format(" {}={}", name, value));
    output.write("\n");
  }
}

/// The operand is a shape's name, or else a file.
Settings with_operand(const Invocation& invocation) {
  Settings flags = invocation.flags;
  const std::string operand = invocation.input_path();
  if (invocation.operands.empty()) return flags;
  flags.forbid({"--file", "--polygon", "--revolve", "--extrude", "--formula"}, "with a SHAPE");
  const auto& shapes = shape_catalogue();
  const bool named = std::any_of(shapes.begin(), shapes.end(), [&](const CatalogueEntry& entry) {
    return entry.name == operand;
  });
  if (named && std::filesystem::is_regular_file(operand))
    warn("{0} is the shape of that name; for the file, give ./{0}", operand);
  flags.set(!named && (operand == "-" || std::filesystem::exists(operand)) ? "--file" : "--shape",
            {operand});
  return flags;
}

Motion motion_of(const Settings& flags, int dimension) {
  Motion motion{.scale = flags.real("--scale").value_or(1)};
  if (!(motion.scale > 0)) throw InputError("--scale must be positive");
  if (flags.has("--rotate")) {
    const std::vector<double> values = flags.reals("--rotate", dimension == 2 ? 1 : 4);
    motion.angle = values.back();
    if (dimension == 3) motion.axis = {values[0], values[1], values[2]};
    if (!std::isnormal(length(motion.axis)))
      throw InputError("--rotate needs an axis that is not 0");
  }
  if (flags.has("--move"))
    std::ranges::copy(flags.reals("--move", dimension), motion.shift.begin());
  return motion;
}

std::vector<Body> bodies_of(const Invocation& invocation) {
  std::vector<Body> bodies;
  if (invocation.flags.has("--join")) {
    invocation.flags.allow_only({"--join", "--scale", "--rotate", "--move", "--format", "--info"},
                                "with --join");
    if (invocation.operands.empty()) throw InputError("--join needs the geometries' files");
    for (const std::string& path : invocation.operands) {
      const Boundary part = read_geometry(path);
      bodies.insert(bodies.end(), part.bodies().begin(), part.bodies().end());
    }
    return bodies;
  }
  const Settings flags = with_operand(invocation);
  std::optional<Size> size = flags.size("--size");
  const std::vector<Shape> shapes = chosen_shapes(choices_of(flags));
  if ((flags.has("--shape") || flags.has("--formula")) && !size && !shapes[0].own_size())
    size = resolving_size(shapes[0]);
  if (size) check_total_size(shapes, *size);
  for (const Shape& shape : shapes) {
    const Size own = shape.own_size().value_or(Size{ceil_div(kDefaultNodes, shape.periods()), 0});
    bodies.push_back(blaming("placing the nodes; use a smaller --size",
                             [&] { return shape.discretize(size.value_or(own)); }));
  }
  return bodies;
}

void print_geometry(const Invocation& invocation, Output& output) {
  const Settings& flags = invocation.flags;
  if (flags.has("--info")) flags.ignore({"--format"}, "with --info, which prints JSON");
  const auto format = static_cast<Format>(flags.has("--info") && !flags.has("--format")
                                              ? flags.format({"json"})
                                              : flags.format({"json", "csv", "jsonl", "vts"}));
  std::vector<Body> bodies = bodies_of(invocation);
  for (Body& body : bodies) {
    if (flags.has("--scale") || flags.has("--rotate") || flags.has("--move"))
      body = moved(body, motion_of(flags, body.dimension()));
    warn_if_unresolved(body);
  }
  const Boundary geometry(std::move(bodies));
  holders_of(geometry);
  if (flags.has("--info")) return output.write(geometry_info(geometry).json() + "\n");
  if (format == Format::json) return write_geometry_json(geometry, output);
  if (format != Format::vts) return write_nodes(geometry, format == Format::csv, output);
  write_vts(geometry,
            {vector_data("normal", geometry.normals()), {"weight", 1, geometry.weights()}}, output);
}

void run(const Invocation& invocation) {
  Output output(invocation.output_path());
  if (invocation.flags.has("--list")) {
    invocation.flags.ignore({"--size", "--set", "--file", "--polygon", "--revolve", "--extrude",
                             "--formula", "--format", "--info", "--join", "--periods"},
                            "with --list");
    list_shapes(output);
  } else {
    print_geometry(invocation, output);
  }
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {"discretize",
          "put a curve or a surface on a grid",
          {"SHAPE [--size N|NUxNV] [--set NAME=VALUE]...",
           "--formula FORMULA [--size N|NUxNV] [--set NAME=VALUE]...",
           "--file FILE [--size N|NUxNV] [--grid NUxNV] [--periods N|auto]",
           "--polygon FILE [--size N]", "--revolve FILE [--size N|NUxNV]",
           "--extrude FILE --set height=H [--size N]", "--join FILE...", "--list"},
          {{"",
            {{"--size", "N|NUxNV",
              "The number of nodes. On a surface, N asks for about N nodes with cells as near to "
              "square as can be. For a smooth named shape or a formula, the default is about the "
              "least that resolves it."}}},
           shape_options(),
           {"Placing",
            {{"--scale", "S", "Scale the shape about the origin."},
             {"--rotate", "AX,AY,AZ,ANGLE",
              "Then turn it about an axis through the origin, by an angle in radians. A curve "
              "takes the ANGLE alone."},
             {"--move", "X,Y,Z", "Then move it. A curve takes X,Y."},
             {"--join", "",
              "Make one geometry of the bodies in the FILEs, whose nodes follow one another in "
              "that order."}}},
           {"Results",
            {{"--format", "json|csv|jsonl|vts",
              "The geometry document, a row for each node, or a grid for ParaView. Default: json."},
             {"--info", "", "Print the size, the measures and the resolution as one JSON object."},
             {"--list", "", "Print the shapes and their parameters."}}}},
          {{"A surface for the other tools", "discretize wobbly-torus --size 160x80 -o torus.json"},
           {"A kite, and a peanut with a parameter",
            "discretize --formula 'cos(t) + 0.65*cos(2*t); 1.5*sin(t)' -o kite.json\n"
            "discretize --set waist=0.4 --info --formula 'r = 1 + waist*cos(2*v);\n"
            "r*sin(v)*cos(u); r*sin(v)*sin(u); r*cos(v)'"},
           {"Two particles",
            "discretize sphere --size 32x16 -o left.json\n"
            "discretize blob --size 48x24 --scale 0.5 --move 2,0,0 -o right.json\n"
            "discretize --join left.json right.json -o pair.json"},
           {"A rod with flat ends, a cup from its profile, and a hexagonal column",
            "discretize cylinder --set radius=10 --set height=70 -o rod.json\n"
            "printf '%s\\n' 0,0 2,0 2,3 1,3 1,1 0,1 | discretize --revolve - --info\n"
            "printf '%s\\n' 2,0 1,1.732 -1,1.732 -2,0 -1,-1.732 1,-1.732 |\n"
            "discretize --extrude - --set height=5 -o column.json"},
           {"One field period of a stellarator",
            "discretize stellarator --size 32x32 --periods auto --info"},
           {"The length and area of a curve", "discretize starfish --size 200 --set arms=3 --info"},
           {"An L, and a half disc whose arc passes through marked points",
            "printf '%s\\n' 0,0 2,0 2,1 1,1 1,2 0,2 > ell.csv\n"
            "discretize --polygon ell.csv --size 800 -o ell.json\n"
            "discretize circle --size 64 --format csv |\n"
            "awk -F, 'NR > 1 && NR < 35 { print $1, $2, NR == 2 || NR == 34 }' |\n"
            "discretize --polygon - --info"},
           {"Resample a table of points",
            "discretize ellipse --size 32 --format csv | cut -d, -f1,2 > points.csv\n"
            "discretize --file points.csv --size 200 -o ellipse.json"}},
          run};
}

}  // namespace zq
