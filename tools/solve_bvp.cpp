#include "boundary/chosen.h"
#include "boundary/digits.h"
#include "boundary/flag_groups.h"
#include "boundary/light.h"
#include "boundary/materials.h"
#include "boundary/solves.h"
#include "common/options.h"
#include "files/fields/results.h"
#include "files/fields/vector_files.h"
#include "files/shapes/shape_file.h"
#include "formats/json/record.h"
#include "geometry/symmetry/periods.h"
#include "physics/body_forces.h"
#include "solve/boundary_data.h"
#include "solve/incident/source_field.h"
#include "solve/solve.h"
#include "study/probes.h"
#include "support/error.h"
#include "support/formula.h"
#include "support/messages.h"
#include "support/stopwatch.h"

namespace zq {
namespace {

struct Given {
  GivenData data;
  /// Of any point sources.
  Vectors positions{};
  std::optional<PointSources> sources{};
  SharedIncident incident{};
  bool interleaved = false;
  /// Even where the data at the nodes happen to be real.
  bool complex = false;
};

bool has_data(const Settings& flags) { return flags.has("--data") || flags.has("--data-formula"); }

SharedIncident smooth_incident(const Settings& flags, const std::optional<std::string>& wave_file,
                               int dimension) {
  if (!flags.has("--uniform-field"))
    return std::make_shared<PlaneWaves>(plane_waves(flags, wave_file, dimension));
  Vec3 field{};
  std::ranges::copy(flags.reals("--uniform-field", dimension), field.begin());
  return uniform_field(field);
}

Given read_given(const Settings& flags, const std::optional<std::string>& wave_file,
                 const Boundary& boundary, const Problem& problem, const Request& request) {
  const Kernel kernel = problem.source_kernel(boundary.dimension());
  if (flags.has("--sources")) {
    const PointSources sources = read_sources(flags.text("--sources"), kernel);
    return {data_of_sources(boundary, problem, sources), sources.positions, sources};
  }
  if (!has_data(flags)) {
    const PointSources sources =
        flags.has("--incident") ? read_sources(flags.text("--incident"), kernel) : PointSources();
    const SharedIncident incident = flags.has("--incident")
                                        ? std::make_shared<SourceField>(sources)
                                        : smooth_incident(flags, wave_file, kernel.dimension);
    return {data_of_incident(boundary, problem, incident, request.looks_inside(boundary, problem)),
            sources.positions,
            {},
            incident};
  }
  Field net_strength;
  if (flags.has("--net-strength")) {
    for (const double value : flags.reals("--net-strength", kernel.signature.columns))
      net_strength.emplace_back(value);
  }
  if (const auto formula = chosen_formula(choices_of(flags), Setting::data_formula))
    return {.data = data_of_formula(boundary, problem, formula, net_strength),
            .complex = formula->complex()};
  const NodeFields fields =
      read_node_fields(flags.text("--data"), boundary, kernel, FieldUse::problems);
  Given given{.data = data_at_nodes(boundary, problem, Columns::of(fields.fields)),
              .interleaved = fields.interleaved};
  given.data.own.net_strength = net_strength;
  return given;
}

Record report_of(const SolveReport& found, const Boundary& boundary) {
  Record report;
  report.set("nodes", static_cast<double>(boundary.rows()));
  report.set_text("formulation", found.formulation);
  report.set_text("scheme", scheme_name(found.rule.scheme));
  report.set("order", found.rule.order.value());
  report.set_text("method", solver_method_names()[static_cast<int>(found.method)]);
  report.set("iterations", found.effort.iterations);
  report.set("residual", found.residual);
  report.set("weights_seconds", found.effort.correction_seconds);
  report.set("solve_seconds", found.effort.solver_seconds);
  report.set("check_seconds", found.effort.check_seconds);
  report.set("working_nodes", static_cast<double>(found.nodes));
  report.set("refined_rows", static_cast<double>(found.refined_rows));
  report.set_null("estimated_error");
  if (const auto error = run_statistics().estimated_error)
    report.set("estimated_error", *error, false);
  return report;
}

void add_forces(const BodyForces& forces, const Solution& found, Record& report) {
  std::vector<Record> entries;
  const bool complex = !is_real(found.moments.values);
  for (Index c = 0; c < found.moments.count; ++c) {
    double body = 0;
    for (const BodyForces::Load& load : forces.loads(found.moments.column(c))) {
      Record& entry = entries.emplace_back();
      entry.set("column", static_cast<double>(c + 1));
      entry.set("body", body++);
      entry.set("force", load.force, complex);
      entry.set("torque", load.torque, complex);
      entry.set_null("force_error");
      if (!found.moment_errors.empty()) entry.set("force_error", found.moment_errors[c]);
    }
  }
  report.set_children("forces", std::move(entries));
}

Request request_of(const Settings& flags, const Boundary& boundary, const Problem& problem) {
  Request request;
  if (flags.has("--gradient")) request.quantity = Request::Quantity::gradient;
  if (flags.has("--far-field")) request.quantity = Request::Quantity::far_field;
  request.check(problem, boundary.dimension());
  if (flags.has("--far-field"))
    request.targets = read_directions(flags.text("--far-field"), boundary.dimension());
  if (problem.mixed() && !flags.has("--far-field"))
    request.targets = boundary.points().select(period_nodes(boundary));
  if (!flags.has("--targets")) return request;
  request.targets = read_targets(flags.text("--targets"), boundary.dimension(), false).points;
  check_targets(boundary, problem, request.targets);
  return request;
}

/// Those that the other flags leave without a meaning.
void forbid_idle_flags(const Settings& flags, Pde pde, bool plane_waves) {
  if (!has_waves(pde)) flags.forbid({"--wavelength"}, "without waves");
  if (flags.steps("--wavelength").size() > 1)
    throw InputError("--wavelength takes one number here; cross-sections takes several");
  if (pde != Pde::maxwell) flags.forbid({"--polarization", "--magnetic"}, "without --pde maxwell");
  if (!plane_waves) {
    flags.forbid({"--polarization"}, "without --plane-wave");
  } else if (pde == Pde::maxwell) {
    flags.allow_one_of({"--polarization"}, true);
  }
  if (has_data(flags) || flags.has("--sources"))
    flags.forbid({"--total"}, "without an incident field");
  if (flags.has("--far-field") && !flags.has("--incident"))
    flags.forbid({"--total"}, "with --far-field, unless the incident field is that of --incident");
  if (!has_data(flags)) flags.forbid({"--net-strength"}, "without --data");
  if (flags.has("--substrate"))
    flags.forbid({"--net-strength", "--formulation"}, "with --substrate");
  flags.allow_one_of({"--far-field", "--targets"});
  if (!flags.has("--targets")) flags.forbid({"--gradient"}, "without --targets");
}

/// They refer to the request.
Results results_of(const Solution& found, const Boundary& geometry, const Problem& problem,
                   const Request& request, const Given& given) {
  Results results{request.unknown               ? "density"
                  : problem.pde != Pde::maxwell ? "u"
                  : problem.magnetic            ? "H"
                                                : "E",
                  (request.unknown ? found.density : found.values).split(),
                  request.components(problem, geometry.dimension()),
                  !problem.is_real() || given.complex || !is_real(given.data.own.values.values),
                  given.interleaved};
  for (Field& field : results.fields) {
    if (request.unknown) field = first_period(geometry, std::move(field));
  }
  results.targets = &request.targets;
  return results;
}

void run(const Invocation& invocation) {
  const Stopwatch watch;
  Settings flags = invocation.flags;
  const auto format = static_cast<ResultFormat>(flags.format(result_format_names()));
  flags.allow_one_of({"--pde"}, true);
  flags.allow_one_of(
      {"--data", "--data-formula", "--sources", "--plane-wave", "--incident", "--uniform-field"},
      true);
  settle_light_flags(flags);
  flags.allow_one_of({"--bc"}, true);
  const std::optional<std::string> wave_file = take_wave_file(flags);
  Problem problem = problem_settings(flags);
  problem.substrate = substrate_of(flags, problem.pde);
  problem.magnetic = flags.has("--magnetic");
  forbid_idle_flags(flags, problem.pde, wave_file || flags.has("--plane-wave"));
  check_goal_flags(flags);
  check_parameters_used(choices_of(flags));

  const Boundary geometry = read_geometry(invocation.input_path());

  problem.take(materials_of(flags, problem.pde, geometry.bodies().size()));
  if (problem.mixed())
    flags.forbid({"--net-strength"}, "with several conditions, an impedance or a penetrable body");
  if (!problem.mixed() && !flags.has("--targets") && !flags.has("--far-field"))
    flags.forbid({"--total"}, "without --targets");
  const Goal goal = goal_of(flags, geometry, true);
  const std::vector<Colour> colours = light_colours(flags, problem);
  check_colours(colours, geometry, problem, goal);
  if (!colours.empty()) problem = colours[0].applied_to(problem);
  warn_if_unresolved(geometry, goal);
  chosen_formulation(problem, geometry.dimension());
  Request request = request_of(flags, geometry, problem);
  const Given given = read_given(flags, wave_file, geometry, problem, request);
  if (!goal.has_digits()) warn_of_near_sources(geometry, given.positions);
  if (flags.has("--total"))
    request.added = bare_field(given.incident, problem, geometry.dimension());
  const bool has_targets = !request.targets.empty();
  Output output(invocation.output_path());
  std::optional<Output> report_file;
  if (flags.has("--report")) report_file.emplace(flags.text("--report"));

  request.unknown = !has_targets;
  problem.classical = !has_targets || !goal.has_digits();
  if (!has_targets && given.sources && report_file)
    request.targets = Probes(geometry).targets_for(problem, geometry.dimension());
  std::optional<BodyForces> forces;
  if (report_file && problem.pde == Pde::stokes)
    request.moments = forces.emplace(geometry, problem).moments();
  const Solution found =
      solve(geometry, problem, given.data, request, goal, node_limit(geometry, goal));
  judge(found.budgets, goal);
  if (const std::string missed = shortfall(found.density_budgets, goal);
      !missed.empty() && shortfall(found.budgets, goal).empty())
    warn("the solution has its digits away from the boundary, but in the density only {}", missed);
  Results results = results_of(found, geometry, problem, request, given);
  if (!flags.has("--targets") && !flags.has("--far-field")) results.place_on(geometry);
  write_results(results, format, output);
  output.finish();
  if (report_file) {
    Record report = report_of(found.report, geometry);
    report.set("seconds", watch.seconds());
    if (given.sources) {
      report.set("error", relative_error(found.values.values,
                                         request.of_sources(geometry, problem, *given.sources)));
    }
    if (forces) add_forces(*forces, found, report);
    report_file->write(report.json() + "\n");
    report_file->commit();
  }
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {
      "solve-bvp",
      "solve a Laplace, Helmholtz, Stokes or Maxwell boundary value problem",
      {"[GEOMETRY] --pde PDE --bc BC --data FILE|NUMBER [--targets FILE]",
       "[GEOMETRY] --pde PDE --bc BC --data-formula FORMULA [--targets FILE]",
       "[GEOMETRY] --pde PDE --bc BC --sources FILE [--targets FILE]",
       "[GEOMETRY] --pde helmholtz --bc BC --plane-wave DIRECTION|FILE",
       "[GEOMETRY] --pde maxwell --bc BC --plane-wave DIRECTION --polarization X,Y,Z",
       "[GEOMETRY] --pde PDE --bc BC --incident FILE | --uniform-field X,Y[,Z]"},
      {{"",
        {{"--pde", "laplace|helmholtz|stokes|maxwell",
          "The equation. Stokes takes --bc dirichlet only."},
         {"--data", "FILE|NUMBER",
          "The values, or their derivative along the outward normal: a row for each node, or a "
          "constant. Further columns are further problems."},
         {"--data-formula", "FORMULA",
          "The same in x y z, the normal nx ny nz and the body's number, which the solver "
          "evaluates on its own grids; see FORMULAS in zetaquad(7)."},
         set_option(),
         {"--net-strength", "Q",
          "Outside a curve, the charge, or the force X,Y, whose field the solution tends to, up to "
          "a constant. Default: 0 for Dirichlet data."}}},
       material_options(),
       light_options(false),
       substrate_options(true),
       problem_options(true),
       {"",
        {polarization_option(""),
         {"--incident", "FILE",
          "Scatter the field of point sources on the solution's own side, in rows as for "
          "--sources."},
         {"--uniform-field", "X,Y[,Z]",
          "For Laplace, scatter the potential -E . x of this field E."},
         {"--total", "",
          "Add the incident field to the scattered one. At a point source, its own infinite field "
          "is left out."}}},
       result_options(),
       {"",
        {{"--gradient", "", "Print the solution's gradient at the targets."},
         {"--magnetic", "", "For Maxwell, print H and not E. Outside all bodies, curl E = i k H."},
         {"--far-field", "FILE",
          "Take directions in place of targets, and print the factor of exp(i k r) / r, or on "
          "curves of exp(i k r) / sqrt(r)."},
         {"--report", "FILE",
          "Write the iterations, the residual and the times as JSON. Sources add the error, and "
          "Stokes adds each body's force and torque."}}},
       rule_options("auto"),
       medium_options(),
       sum_options()},
      {{"A plane wave scattered by a sound-soft starfish",
        "printf '2 0\\n0 3\\n' > targets.txt\n"
        "discretize starfish --size 300 |\n"
        "solve-bvp --pde helmholtz --wavenumber 10 --bc dirichlet \\\n"
        "--plane-wave 1,0 --targets targets.txt --format csv"},
       {"Three plane waves in one solve: the far field has a column for each",
        "printf '1 0 0\\n0 1 0\\n0 0 1\\n' > waves.txt\n"
        "discretize ellipsoid --size 40x20 |\n"
        "solve-bvp --pde helmholtz --wavenumber 3 --bc neumann \\\n"
        "--plane-wave waves.txt --far-field waves.txt --digits 6 --format csv"},
       {"Sound inside and outside a hard core in a lossy coat",
        "discretize sphere --size 32x16 -o coat.json\n"
        "discretize sphere --size 24x12 --scale 0.5 -o core.json\n"
        "printf '0 0 0.7\\n0 0 2\\n' > targets.txt\n"
        "discretize --join coat.json core.json |\n"
        "solve-bvp --pde helmholtz --wavenumber 2 --bc transmission,neumann \\\n"
        "--index 1.3+0.1i --contrast 0.8 --plane-wave 0,0,1 --total \\\n"
        "--targets targets.txt --digits 5 --format csv"},
       {"Light in and behind a glass bead",
        "printf '0 0 0\\n0 0 1.5\\n' > targets.txt\n"
        "discretize sphere --size 24x12 |\n"
        "solve-bvp --pde maxwell --wavenumber 2 --bc transmission --index 1.5 \\\n"
        "--plane-wave 0,0,1 --polarization 1,0,0 --total \\\n"
        "--targets targets.txt --digits 4 --format csv"},
       {"The decay rate of a dipole half a radius from a metal sphere, over that in free space",
        "echo '0 0 1.5 0 0 1' > dipole.txt; echo '0 0 1.5' > there.txt\n"
        "discretize sphere |\n"
        "solve-bvp --pde maxwell --wavenumber 0.5 --bc transmission --index 0.2+3.3i \\\n"
        "--incident dipole.txt --targets there.txt --digits 4 --format csv |\n"
        "awk -F, 'NR == 2 { print 1 - 24 * atan2(1, 1) * $5 / 0.5^2 }'"},
       {"The light that a dipole below a bead sends straight up, and into glass",
        "echo '0 0 0.2 1 0 0' > dipole.txt; printf '0 0 1\\n0.6 0 -0.8\\n' > toward.txt\n"
        "discretize sphere --move 0,0,2 |\n"
        "solve-bvp --pde maxwell --wavenumber 1 --bc transmission --index 2 \\\n"
        "--substrate transmission --substrate-index 1.5 --incident dipole.txt \\\n"
        "--total --far-field toward.txt --digits 3 --format csv"},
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
