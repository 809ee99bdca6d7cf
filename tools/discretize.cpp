#include <filesystem>

#include "common/flag_groups.h"
#include "common/options.h"
#include "files/geometry_json.h"
#include "files/node_report.h"
#include "files/vts.h"
#include "geometry/catalogue.h"
#include "geometry/resolution.h"
#include "support/error.h"

namespace zq {
namespace {

enum class Format { json, csv, jsonl, vts };

/// For a Fourier boundary without --size.
constexpr Size kDefaultSize{16384, 0};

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
  flags.forbid({"--file"}, "with a SHAPE");
  const auto& shapes = shape_catalogue();
  const bool named = std::any_of(shapes.begin(), shapes.end(), [&](const CatalogueEntry& entry) {
    return entry.name == operand;
  });
  flags.set(!named && (operand == "-" || std::filesystem::exists(operand)) ? "--file" : "--shape",
            {operand});
  return flags;
}

void print_geometry(const Settings& flags, Output& output) {
  const auto format = static_cast<Format>(flags.format({"json", "csv", "jsonl", "vts"}));
  const std::optional<Size> size = flags.size("--size");
  const Shape shape = shape_settings(flags);
  if (flags.has("--shape") && !size)
    throw InputError("--size is required for a named shape, such as --size 200 or --size 160x80");
  const Body geometry = shape.discretize(size.value_or(shape.own_size().value_or(kDefaultSize)));
  warn_if_unresolved(geometry);
  if (flags.has("--info")) return output.write(geometry_info(geometry).json() + "\n");
  if (format == Format::json) return write_geometry_json(geometry, output);
  if (format != Format::vts) return write_nodes(geometry, format == Format::csv, output);
  write_vts(geometry.grid(), geometry.points(),
            {vector_data("normal", geometry.normals()), {"weight", 1, geometry.weights()}}, output);
}

void run(const Invocation& invocation) {
  Output output(invocation.output_path());
  if (invocation.flags.has("--list")) {
    list_shapes(output);
  } else {
    print_geometry(with_operand(invocation), output);
  }
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {"discretize",
          "put a curve or a surface on a uniform parameter grid",
          {"SHAPE --size N|NUxNV [--set NAME=VALUE]...",
           "--file FILE [--size N|NUxNV] [--grid NUxNV]", "--list"},
          {{{"--size", "N|NUxNV",
             "The number of nodes. On a surface, N asks for about N nodes with cells as near to "
             "square as can be."}},
           shape_options(),
           {{"--format", "json|csv|jsonl|vts",
             "The geometry document, a row for each node, or a grid for ParaView. Default: json."},
            {"--info", "", "Print the size, the measures and the resolution as one JSON object."},
            {"--list", "", "Print the shapes and their parameters."}}},
          {{"A surface for the other tools", "discretize wobbly-torus --size 160x80 -o torus.json"},
           {"The length and area of a curve", "discretize starfish --size 200 --set arms=3 --info"},
           {"Resample a table of points",
            "discretize ellipse --size 32 --format csv | cut -d, -f1,2 > points.csv\n"
            "discretize --file points.csv --size 200 -o ellipse.json"}},
          run};
}

}  // namespace zq
