#include "common/flag_groups.h"
#include "common/options.h"
#include "files/results.h"
#include "files/shape_file.h"
#include "files/vector_files.h"
#include "formats/record.h"
#include "solve/boundary_data.h"
#include "solve/formulations.h"
#include "study/probes.h"

namespace zq {
namespace {

struct Given {
  BoundaryData data;
  std::optional<PointSources> sources;
  bool interleaved = false;
};

Given read_given(const Settings& flags, const Boundary& geometry, const Problem& problem) {
  const Kernel kernel = problem.source_kernel(geometry.dimension());
  Given given;
  if (flags.has("--data")) {
    NodeFields fields = read_node_fields(flags.text("--data"), geometry.nodes(), kernel, true);
    given.data.values = std::move(fields.fields[0]);
    given.interleaved = fields.interleaved;
    if (!flags.has("--net-strength")) return given;
    for (const double value : flags.reals("--net-strength", kernel.signature.columns))
      given.data.net_strength.emplace_back(value);
  } else if (flags.has("--sources")) {
    given.sources = read_sources(flags.text("--sources"), kernel);
    given.data = data_of_sources(geometry, problem, *given.sources);
  } else {
    given.data =
        data_of_plane_wave(geometry, problem, plane_wave_direction(flags, geometry.dimension()));
  }
  return given;
}

Record report_of(const Solution& solution, const Boundary& geometry,
                 const SolveSettings& settings) {
  const CorrectionSettings rule = settings.operators.correction.resolved(geometry.dimension());
  Record report;
  report.set("nodes", static_cast<double>(geometry.nodes()));
  report.set_text("formulation", solution.formulation);
  report.set_text("scheme", scheme_names()[static_cast<int>(rule.scheme)]);
  report.set("order", *rule.order);
  report.set("iterations", solution.iterations);
  report.set("residual", solution.residual);
  report.set("weights_seconds", solution.correction_seconds);
  report.set("solve_seconds", solution.gmres_seconds);
  return report;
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
  const SolveSettings settings = solve_settings(flags);

  const Boundary geometry = read_geometry(invocation.input_path());
  const Body& body = geometry.bodies().front();
  chosen_formulation(problem, geometry.dimension());
  const Kernel kernel = problem.source_kernel(geometry.dimension());
  const Given given = read_given(flags, geometry, problem);
  const bool has_targets = flags.has("--targets");
  Vectors targets = has_targets
                        ? read_targets(flags.text("--targets"), geometry.dimension(), false).points
                        : Vectors();
  require_side(geometry, targets, problem.side, "target");
  Output output(invocation.output_path());
  std::optional<Output> report_file;
  if (flags.has("--report")) report_file.emplace(flags.text("--report"));

  const Solution solution = solve(geometry, problem, given.data, settings);
  if (!has_targets && given.sources && report_file) targets = Probes(body).on(problem.side);
  const Field values = evaluate(geometry, solution.potential, targets, settings.operators.sum);
  write_results({has_targets ? "u" : "density",
                 {has_targets ? values : solution.density},
                 kernel.signature.rows,
                 kernel.complex() || !is_real(given.data.values),
                 given.interleaved,
                 has_targets ? &targets : &geometry.points(),
                 has_targets ? nullptr : &body.grid()},
                format, output);
  output.finish();
  if (report_file) {
    Record report = report_of(solution, geometry, settings);
    report.set("seconds", watch.seconds());
    if (given.sources) {
      report.set("error",
                 relative_error(values, source_field(kernel, *given.sources, {targets, {}})));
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
      {{{"--pde", "laplace|helmholtz|stokes", "The equation."},
        {"--bc", "dirichlet|neumann", "The boundary condition. Stokes takes dirichlet only."},
        {"--data", "FILE|NUMBER",
         "The values, or their derivative along the outward normal: a row for each node, or a "
         "constant."},
        {"--net-strength", "Q",
         "Outside a curve, the charge, or the force X,Y, whose field the solution tends to, up to "
         "a constant. Default: 0 for Dirichlet data."}},
       problem_options(),
       result_options(),
       {{"--report", "FILE",
         "Write the iterations, the residual, the times and, given sources, the error as JSON."}},
       rule_options("auto"),
       medium_options(),
       sum_options()},
      {{"A plane wave scattered by a sound-soft starfish",
        "printf '2 0\\n0 3\\n' > targets.txt\n"
        "discretize starfish --size 300 |\n"
        "solve-bvp --pde helmholtz --wavenumber 10 --bc dirichlet \\\n"
        "--plane-wave 1,0 --targets targets.txt --format csv"},
       {"Check the accuracy with a point source inside a torus",
        "echo '1 0 0 1' > source.txt\n"
        "discretize torus --size 80x40 |\n"
        "solve-bvp --pde laplace --bc neumann --sources source.txt \\\n"
        "--order 7 -o density.vts --report /dev/stdout"}},
      run};
}

}  // namespace zq
