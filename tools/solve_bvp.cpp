#include "common/digits.h"
#include "common/flag_groups.h"
#include "common/options.h"
#include "files/fields/results.h"
#include "files/fields/vector_files.h"
#include "files/shapes/shape_file.h"
#include "formats/json/record.h"
#include "geometry/periods.h"
#include "solve/accurate_solve.h"
#include "solve/boundary_data.h"
#include "solve/formulations.h"
#include "study/probes.h"
#include "support/messages.h"

namespace zq {
namespace {

struct Given {
  DataSource data;
  std::optional<PointSources> sources;
  bool interleaved = false;
};

Given read_given(const Settings& flags, const Boundary& boundary, const Problem& problem) {
  const Kernel kernel = problem.source_kernel(boundary.dimension());
  Given given;
  if (flags.has("--data")) {
    NodeFields fields = read_node_fields(flags.text("--data"), boundary, kernel, true);
    BoundaryData data{.values = std::move(fields.fields[0]), .net_strength = {}};
    if (flags.has("--net-strength")) {
      for (const double value : flags.reals("--net-strength", kernel.signature.columns))
        data.net_strength.emplace_back(value);
    }
    given.data = [data](const Boundary&) { return data; };
    given.interleaved = fields.interleaved;
  } else if (flags.has("--sources")) {
    given.sources = read_sources(flags.text("--sources"), kernel);
    given.data = [problem, sources = *given.sources](const Boundary& on) {
      return data_of_sources(on, problem, sources);
    };
  } else {
    given.data = [problem, direction = plane_wave_direction(flags, boundary.dimension())](
                     const Boundary& on) { return data_of_plane_wave(on, problem, direction); };
  }
  return given;
}

AccurateSolution solution_of(const Settings& flags, const Boundary& boundary,
                             const Problem& problem, const DataSource& data, const Request& request,
                             const std::optional<Digits>& digits) {
  const SolveSettings settings = solve_settings(flags);
  if (!digits) return solve_by_fixed_rule(boundary, problem, data(boundary), request, settings);
  // Finer grids may take seconds unasked, and minutes when digits were asked for.
  const Index cheap = boundary.dimension() == 2 ? 4000 : 12'000;
  const Index most_nodes = digits->asked ? std::max(8 * cheap, 2 * boundary.rows()) : cheap;
  AccurateSolution found = solve_accurately(
      boundary, problem, data, request,
      {digits->accuracy, flags.real("--tolerance"), settings.gmres.max_iterations, most_nodes});
  judge(found.estimate, *digits);
  const std::string short_density = shortfall(found.density_estimate, *digits);
  if (!flags.has("--targets") && !flags.has("--far-field") &&
      found.estimate.error <= digits->accuracy.tolerance && !short_density.empty())
    warn("the solution has its digits away from the boundary, but in the density only {}",
         short_density);
  return found;
}

Record report_of(const AccurateSolution& found, const Boundary& boundary) {
  const Solution& solution = found.solution;
  Record report;
  report.set("nodes", static_cast<double>(boundary.rows()));
  report.set_text("formulation", solution.formulation);
  report.set_text("scheme", scheme_names()[static_cast<int>(found.rule.scheme)]);
  report.set("order", found.rule.order.value());
  report.set("iterations", solution.iterations);
  report.set("residual", solution.residual);
  report.set("weights_seconds", solution.correction_seconds);
  report.set("solve_seconds", solution.gmres_seconds);
  report.set("working_nodes", static_cast<double>(found.nodes));
  report.set("refined_rows", static_cast<double>(solution.refined_rows));
  report.set_null("estimated_error");
  if (const auto error = run_statistics().estimated_error)
    report.set("estimated_error", *error, false);
  return report;
}

Request request_of(const Settings& flags, const Boundary& boundary, const Problem& problem) {
  Request request;
  if (flags.has("--gradient")) request.quantity = Request::Quantity::gradient;
  if (flags.has("--far-field")) request.quantity = Request::Quantity::far_field;
  request.check(problem, boundary.dimension());
  if (flags.has("--far-field"))
    request.targets = read_directions(flags.text("--far-field"), boundary.dimension());
  if (!flags.has("--targets")) return request;
  request.targets = read_targets(flags.text("--targets"), boundary.dimension(), false).points;
  require_side(boundary, request.targets, problem.side, "target", true);
  return request;
}

void run(const Invocation& invocation) {
  const Stopwatch watch;
  const Settings& flags = invocation.flags;
  const auto format = static_cast<ResultFormat>(flags.format(result_format_names()));
  flags.allow_one_of({"--pde"}, true);
  Problem problem = problem_settings(flags);
  problem.condition = flags.choice<Condition>("--bc", condition_names());
  flags.allow_one_of({"--data", "--sources", "--plane-wave"}, true);
  if (!flags.has("--data")) flags.forbid({"--net-strength"}, "without --data");
  flags.allow_one_of({"--far-field", "--targets"});
  if (!flags.has("--targets")) flags.forbid({"--gradient"}, "without --targets");
  std::ignore = solve_settings(flags);

  const Boundary geometry = read_geometry(invocation.input_path());

  const std::optional<Digits> digits = digits_of(flags, geometry, true);
  warn_if_unresolved(geometry, digits);
  chosen_formulation(problem, geometry.dimension());
  const Kernel kernel = problem.source_kernel(geometry.dimension());
  const Given given = read_given(flags, geometry, problem);
  std::ignore = Regions(geometry, problem.side);
  Request request = request_of(flags, geometry, problem);
  const bool has_targets = !request.targets.empty();
  Output output(invocation.output_path());
  std::optional<Output> report_file;
  if (flags.has("--report")) report_file.emplace(flags.text("--report"));

  if (!has_targets && given.sources && report_file)
    request.targets = Probes(geometry).on(problem.side);
  const AccurateSolution found = solution_of(flags, geometry, problem, given.data, request, digits);
  Results results{has_targets ? "u" : "density",
                  {has_targets ? found.values : first_period(geometry, found.solution.density)},
                  request.components(problem, geometry.dimension()),
                  kernel.complex() || !is_real(found.solution.density),
                  given.interleaved};
  results.targets = &request.targets;
  if (!has_targets) results.place_on(geometry);
  write_results(results, format, output);
  output.finish();
  if (report_file) {
    Record report = report_of(found, geometry);
    report.set("seconds", watch.seconds());
    if (given.sources) {
      report.set("error",
                 relative_error(found.values,
                                request.of_sources(problem, geometry.dimension(), *given.sources)));
    }
    report_file->write(report.json() + "\n");
    report_file->commit();
  }
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {
      "solve-bvp",
      "solve a Laplace, Helmholtz or Stokes boundary value problem",
      {"[GEOMETRY] --pde PDE --bc BC --data FILE|NUMBER [--targets FILE]",
       "[GEOMETRY] --pde PDE --bc BC --sources FILE [--targets FILE]",
       "[GEOMETRY] --pde helmholtz --bc BC --plane-wave DIRECTION"},
      {{"",
        {{"--pde", "laplace|helmholtz|stokes", "The equation."},
         {"--bc", "dirichlet|neumann", "The boundary condition. Stokes takes dirichlet only."},
         {"--data", "FILE|NUMBER",
          "The values, or their derivative along the outward normal: a row for each node, or a "
          "constant."},
         {"--net-strength", "Q",
          "Outside a curve, the charge, or the force X,Y, whose field the solution tends to, up to "
          "a constant. Default: 0 for Dirichlet data."}}},
       problem_options(),
       result_options(),
       {"",
        {{"--gradient", "", "Print the solution's gradient at the targets."},
         {"--far-field", "FILE",
          "Take directions in place of targets, and print the factor of exp(i k r) / r, or on "
          "curves of exp(i k r) / sqrt(r)."},
         {"--report", "FILE",
          "Write the iterations, the residual, the times and, given sources, the error as JSON."}}},
       rule_options("auto"),
       medium_options(),
       sum_options()},
      {{"A plane wave scattered by a sound-soft starfish",
        "printf '2 0\\n0 3\\n' > targets.txt\n"
        "discretize starfish --size 300 |\n"
        "solve-bvp --pde helmholtz --wavenumber 10 --bc dirichlet \\\n"
        "--plane-wave 1,0 --targets targets.txt --format csv"},
       {"The capacitance of an ellipsoid, over 4 pi",
        "echo '0 0 1' > direction.txt\n"
        "discretize ellipsoid --size 48x24 |\n"
        "solve-bvp --pde laplace --bc dirichlet --data 1 --far-field direction.txt --digits 6"},
       {"Check the accuracy with a point source inside a torus",
        "echo '1 0 0 1' > source.txt\n"
        "discretize torus --size 80x40 |\n"
        "solve-bvp --pde laplace --bc neumann --sources source.txt \\\n"
        "--order 7 -o density.vts --report /dev/stdout"}},
      run};
}

}  // namespace zq
