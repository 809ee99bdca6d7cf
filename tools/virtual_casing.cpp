#include "physics/virtual_casing.h"

#include "common/chosen.h"
#include "common/command.h"
#include "common/digits.h"
#include "common/flag_groups.h"
#include "common/options.h"
#include "files/equilibria/casing_results.h"
#include "files/equilibria/wout.h"
#include "files/fields/result_shards.h"
#include "files/fields/vector_files.h"
#include "files/shapes/shape_file.h"
#include "geometry/sides.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/limits.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

constexpr const char* kTool = "virtual-casing";
using Part = VirtualCasing::Part;

VirtualCasing from_wout(const Settings& flags, Input& input, double tolerance, CasingGrid& grid) {
  flags.forbid({"--field"}, "with a wout file, which has its own");
  const Equilibrium equilibrium = [&] {
    const PhaseTimer timer(Phase::read);
    return read_wout(input);
  }();
  if (grid.half_period && !equilibrium.symmetric)
    throw InputError("--half-period needs stellarator symmetry, and {} is asymmetric",
                     input.name());
  grid.size = flags.size("--size").value_or(Size{32, 32});
  if (grid.size.nv == 0)
    throw InputError("--size takes NUxNV, the nodes along phi and along theta, such as 48x48");
  return {equilibrium, grid.size, grid.half_period, tolerance};
}

VirtualCasing from_geometry(const Settings& flags, Input& input, double tolerance,
                            CasingGrid& grid) {
  if (!flags.has("--field"))
    throw InputError("{} is no wout file; give one, or a geometry from discretize with its --field",
                     input.name());
  flags.forbid({"--size", "--half-period"}, "with a geometry, which has its own nodes");
  const Boundary boundary = read_geometry(input);
  warn_if_unresolved(boundary, Goal());
  const NodeFields field =
      read_node_fields(flags.text("--field"), boundary,
                       make_kernels({"biot-savart"}, boundary.dimension(), {})[0], FieldUse::one);
  if (field.complex) throw InputError("--field must be real");
  grid.size = boundary.bodies().front().grid().period_size();
  return {boundary, field.fields[0], tolerance};
}

Vectors targets_of(const Settings& flags, const Boundary& boundary, Part part) {
  Vectors targets = read_targets(flags.text("--targets"), 3, false).points;
  const std::vector<int> sides = sides_of(boundary, targets);
  const auto wrong = std::ranges::find(sides, part == Part::plasma ? -1 : 1);
  if (wrong == sides.end()) return targets;
  throw InputError("target {} lies {} the surface, where the field on it gives only --part {}",
                   wrong - sides.begin() + 1, *wrong > 0 ? "outside" : "inside",
                   *wrong > 0 ? "plasma" : "external");
}

Field field_of(const Vectors& vectors) {
  Field field;
  for (Index k = 0; k < 3 * vectors.size(); ++k) field.emplace_back(vectors.axis[k % 3][k / 3]);
  return field;
}

void check_format(CasingFormat format, bool at_nodes, Part part) {
  if (format == CasingFormat::nc && (!at_nodes || part != Part::external))
    throw InputError(
        "simsopt's file holds the external part at the nodes; leave out --targets and --part, or "
        "choose another --format");
}

void compute(const Invocation& invocation, CasingFormat format, Output& output) {
  const Settings& flags = invocation.flags;
  const auto part = flags.choice<Part>("--part", {"external", "plasma"}, Part::external);
  const std::optional<Shard> shard = shard_of(flags);
  const bool at_nodes = !flags.has("--targets");
  check_format(format, at_nodes, part);
  const Goal goal = chosen_goal(choices_of(flags), true);
  Input input(invocation.input_path(), BinaryFormat::Kind::netcdf);
  CasingGrid grid{.size = {}, .half_period = flags.has("--half-period")};
  const VirtualCasing casing =
      (input.binary() ? from_wout : from_geometry)(flags, input, goal.tolerance, grid);
  const Body& body = casing.boundary().bodies().front();
  grid.periods = body.grid().periods;
  grid.outward = body.orientation() > 0;

  const Places all = at_nodes ? Places{.nodes = casing.nodes()}
                              : Places{.points = {targets_of(flags, casing.boundary(), part), {}}};
  ResultShard own{shard.value_or(Shard()), all.size(), {}};
  const Places places = all.select(own.rows());
  const Evaluation found = at_nodes ? casing.at_nodes(part, places.nodes, goal)
                                    : casing.at_targets(part, places.points.points, goal);
  judge(found.budgets, goal);
  Results results{"b",
                  {found.values.values,
                   field_of(at_nodes ? body.points().select(places.nodes) : places.points.points)},
                  3};
  if (at_nodes)
    results.fields.insert(results.fields.end(), {field_of(body.normals().select(places.nodes)),
                                                 selected(casing.total(), 3, places.nodes)});
  if (!shard)
    return write_casing(results, at_nodes ? std::optional(grid) : std::nullopt, format, output);
  own.comments = {fmt::format("part: {}", static_cast<int>(part)),
                  fmt::format("digits: {}", goal.digits()),
                  input_comment({casing.total()}, {body.points(), all.points.points})};
  if (at_nodes)
    own.comments.push_back(fmt::format("grid: {} {} {} {:d} {:d}", grid.size.nu, grid.size.nv,
                                       grid.periods, grid.half_period, grid.outward));
  own.write(kTool, results, output);
}

void merge(const Invocation& invocation, CasingFormat format, Output& output) {
  invocation.flags.allow_only({"--merge", "--format"}, "with --merge");
  Comments comments;
  const Results results = merge_results(invocation.operands, kTool, comments);
  const std::vector<Index> numbers = comment_numbers(comments, "grid");
  std::optional<CasingGrid> grid;
  if (numbers.size() == 5)
    grid = {{numbers[0], numbers[1]}, numbers[2], numbers[3] != 0, numbers[4] != 0};
  if (results.components != 3 || results.fields.size() != (grid ? 4 : 2) ||
      (grid && (3 * grid->size.nu * grid->size.nv != std::ssize(results.fields[0]) ||
                grid->periods < 1 || grid->periods > limits::kFourierMode)))
    throw InputError("the shards' comments do not fit their rows");
  check_format(
      format, grid.has_value(),
      comment_numbers(comments, "part") == std::vector<Index>{0} ? Part::external : Part::plasma);
  write_casing(results, grid, format, output);
}

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const auto format = flags.has("--shard")
                          ? CasingFormat::mtx
                          : static_cast<CasingFormat>(flags.format(casing_format_names()));
  if (flags.has("--shard") && !flags.has("--format")) std::ignore = flags.format({"mtx"});
  Output output(invocation.output_path());
  (flags.has("--merge") ? merge : compute)(invocation, format, output);
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {
      kTool,
      "split a plasma's magnetic field into its own part and that of the coils",
      {"[WOUT] [--size NUxNV] [--half-period]", "[GEOMETRY] --field FILE", "--merge FILE..."},
      {{"",
        {{"--size", "NUxNV", "The nodes of one period, along phi and along theta. Default: 32x32."},
         {"--half-period", "",
          "Take NU nodes over half a period, half a step on, as simsopt does."},
         {"--field", "FILE",
          "The total field at the geometry's nodes: rows of its Cartesian components."},
         {"--digits", "D",
          "Reach an error of 10^-D of the largest total field, for D from 2 to 12, or exit with 1. "
          "Default: 8, with a warning for a miss."}}},
       {"Results",
        {{"--part", "external|plasma",
          "The field of the currents outside the surface, or inside it. Default: external."},
         {"--targets", "FILE",
          "Evaluate at these points: inside or on the surface for the external part, and outside "
          "or on it for the plasma's."},
         {"--format", "csv|mtx|npy|vts|nc",
          "Default: csv. The last is the netCDF file that simsopt's VirtualCasing.load reads."}}},
       {"Sums",
        {{"--summation", "auto|direct|fast",
          "How to sum. The default, auto, takes the faster way."}}},
       shard_options()},
      {{"A uniform field comes wholly from outside",
        "discretize stellarator --size 32x32 --periods auto |\n"
        "virtual-casing --field 0,0,1 -o external.csv"}},
      run};
}

}  // namespace zq
