#include "physics/virtual_casing.h"

#include "boundary/chosen.h"
#include "boundary/digits.h"
#include "boundary/flag_groups.h"
#include "common/command.h"
#include "common/options.h"
#include "files/equilibria/casing_results.h"
#include "files/equilibria/wout.h"
#include "files/fields/result_shards.h"
#include "files/fields/vector_files.h"
#include "files/shapes/shape_file.h"
#include "geometry/location/sides.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/limits.h"
#include "support/messages.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

constexpr const char* kTool = "virtual-casing";
using Part = VirtualCasing::Part;

/// Defects are large beyond these shares of the part that is printed: twice what li383 has at 4
/// poloidal modes.
constexpr VirtualCasing::Defect kLargeDefect{.on_surface = 0.1, .distant = 0.02};
/// A plasma's own part is seldom more than this share of the total field.
constexpr double kPlasmaShare = 0.1;

VirtualCasing::Quantity quantity_of(const Settings& flags) {
  return flags.has("--gradient") ? VirtualCasing::Quantity::gradient
                                 : VirtualCasing::Quantity::field;
}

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
  return {equilibrium, grid.size, grid.half_period, quantity_of(flags), tolerance};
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
  return {boundary, field.fields[0], quantity_of(flags), tolerance};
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

void check_format(CasingFormat format, bool at_nodes, Part part, bool gradient) {
  if (format == CasingFormat::nc && (!at_nodes || part != Part::external || gradient))
    throw InputError(
        "simsopt's file holds the external part at the nodes; leave out --targets, --part and "
        "--gradient, or "
        "choose another --format");
}

void report_defect(const VirtualCasing& casing, Part part) {
  const VirtualCasing::Defect defect = casing.current_defect();
  run_statistics().others = {{"current_defect", defect.on_surface},
                             {"distant_current_defect", defect.distant}};
  const double share = part == Part::plasma ? kPlasmaShare : 1;
  if (defect.on_surface <= share * kLargeDefect.on_surface &&
      defect.distant <= share * kLargeDefect.distant)
    return;
  warn(
      "the surface current is not conserved: its defect is {:.1e} of the largest field, and {:.1e} "
      "in the long waves that reach far. "
      "Either part may be off by as much, whatever the digits; give an equilibrium with more "
      "surfaces and modes",
      defect.on_surface, defect.distant);
}

/// The fields that write_casing() takes, or write_casing_gradient().
Results results_of(const VirtualCasing& casing, const Places& places, const Field& values,
                   bool gradient) {
  const Body& body = casing.boundary().bodies().front();
  Results results{"b", {}, 3};
  const Index vectors = gradient ? 3 : 1;
  for (Index c = 0; c < vectors; ++c) {
    std::vector<Index> own = every(vectors, std::ssize(values) / 3);
    for (Index& place : own) place += c;
    results.fields.push_back(selected(values, 3, own));
  }
  results.fields.push_back(
      field_of(places.nodes.empty() ? places.points.points : body.points().select(places.nodes)));
  return results;
}

void compute(const Invocation& invocation, CasingFormat format, Output& output) {
  const Settings& flags = invocation.flags;
  const auto part = flags.choice<Part>("--part", {"external", "plasma"}, Part::external);
  const std::optional<Shard> shard = shard_of(flags);
  const bool at_nodes = !flags.has("--targets");
  const bool gradient = flags.has("--gradient");
  check_format(format, at_nodes, part, gradient);
  const Goal goal = chosen_goal(choices_of(flags), true);
  Input input(invocation.input_path(), FileLayout::netcdf);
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
  report_defect(casing, part);
  Results results = results_of(casing, places, found.values.values, gradient);
  if (at_nodes && !gradient)
    results.fields.insert(results.fields.end(), {field_of(body.normals().select(places.nodes)),
                                                 selected(casing.total(), 3, places.nodes)});
  if (!shard)
    return (gradient ? write_casing_gradient : write_casing)(
        results, at_nodes ? std::optional(grid) : std::nullopt, format, output);
  own.comments = {fmt::format("part: {}", static_cast<int>(part)),
                  fmt::format("digits: {}", goal.digits()),
                  input_comment({casing.total()}, {body.points(), all.points.points})};
  if (gradient) own.comments.emplace_back("gradient: 1");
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
  const bool gradient = !comment_numbers(comments, "gradient").empty();
  if (results.components != 3 || results.fields.size() != (grid || gradient ? 4 : 2) ||
      (grid && (3 * grid->size.nu * grid->size.nv != std::ssize(results.fields[0]) ||
                grid->periods < 1 || grid->periods > limits::kFourierMode)))
    throw InputError("the shards' comments do not fit their rows");
  check_format(
      format, grid.has_value(),
      comment_numbers(comments, "part") == std::vector<Index>{0} ? Part::external : Part::plasma,
      gradient);
  (gradient ? write_casing_gradient : write_casing)(results, grid, format, output);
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
         {"--gradient", "",
          "Print that part's nine derivatives dB_i/dx_j, with j running fastest."},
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
