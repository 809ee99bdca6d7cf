#include <filesystem>
#include "boundary/chosen.h"
#include "boundary/digits.h"
#include "boundary/flag_groups.h"
#include "boundary/materials.h"
#include "boundary/solves.h"
#include "common/options.h"
#include "files/fields/results.h"
#include "files/fields/vector_files.h"
#include "files/shapes/shape_file.h"
#include "formats/text/formula_text.h"
#include "geometry/location/nesting.h"
#include "operators/formula_fields.h"
#include "physics/responses.h"
#include "solve/boundary_data.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// With --contrast, all but a container are dielectrics.
Problem problem_of(Settings flags, const Boundary& geometry) {
  const Choices choices = choices_of(flags);
  Problem problem{.side = choices.side.value_or(Side::exterior),
                  .formulation = "",
                  .parameters = chosen_parameters(choices)};
  problem.substrate = substrate_of(flags, Pde::laplace);
  if (!flags.has("--contrast")) return problem;
  require_closed(geometry);
  flags.set("--bc", {"transmission"});
  std::vector<Material> materials = materials_of(flags, Pde::laplace, geometry.bodies().size());
  const std::vector holders = holders_of(geometry);
  for (std::size_t body = 0; body < holders.size(); ++body) {
    if (problem.side == Side::interior && holders[body].empty()) materials[body] = {};
  }
  problem.take(std::move(materials));
  return problem;
}

/// A slip is a formula, unless it names a file.
Drive drive_of(const Settings& flags, const Boundary& geometry) {
  ShapeParameters unused = choices_of(flags).set.value_or(ShapeParameters());
  const ShapeParameters parameters = unused;
  const auto formula = [&](const std::string& flag) {
    auto found = std::make_shared<const Formula>(
        parse_formula(flag, flags.text(flag), field_variables(), parameters));
    std::erase_if(unused, [&](const auto& given) { return contains(found->parameters, given); });
    return found;
  };
  Drive drive;
  if (flags.has("--flow")) drive.flow = std::make_shared<StokesFlow>(formula("--flow"), geometry);
  if (std::error_code ignored; std::filesystem::exists(flags.text_or("--slip", ""), ignored)) {
    const Kernel kernel = make_kernel(Pde::stokes, "slp", geometry.dimension());
    drive.slip_at_nodes = Columns::of(
        read_node_fields(flags.text("--slip"), geometry, kernel, FieldUse::problems).fields);
  } else if (flags.has("--slip")) {
    drive.slip = formula("--slip");
  }
  if (!unused.empty())
    throw InputError("--set gives {}, which no formula uses; leave it out",
                     excerpt(unused[0].first));
  return drive;
}

Columns stimuli_of(const Settings& flags, const Response& response) {
  const Index size = response.size();
  if (flags.has("--apply"))
    return located(
        [] { return "--apply"; },
        [&] { return read_vectors(flags.text("--apply"), size, response.block_size()); });
  if (!response.drive().empty()) return Columns::zeros(size, 1);
  if (size * size > limits::kDenseEntries)
    throw InputError("the matrix would have {0} x {0} entries, above the limit of {1}; use --apply",
                     size, limits::kDenseEntries);
  Columns identity = Columns::zeros(size, size);
  for (Index k = 0; k < size; ++k) identity.row(k)[k] = 1;
  return identity;
}

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const auto format = static_cast<ResultFormat>(flags.format(result_format_names()));
  flags.allow_one_of({"--kind"}, true);
  const auto kind = flags.choice<ResponseKind>("--kind", response_names());
  const bool viscous = kind == ResponseKind::resistance || kind == ResponseKind::mobility;
  if (!viscous) flags.forbid({"--viscosity", "--traction"}, "without a viscous fluid");
  if (kind != ResponseKind::polarizability)
    flags.forbid({"--contrast"}, "without --kind polarizability");
  if (kind != ResponseKind::mobility) flags.forbid({"--flow", "--slip"}, "without --kind mobility");
  if (!flags.has("--apply") && !flags.has("--flow") && !flags.has("--slip"))
    flags.forbid({"--targets", "--traction"}, "without --apply");
  flags.allow_one_of({"--targets", "--traction"});
  const bool at_targets = flags.has("--targets") || flags.has("--traction");
  if (!flags.has("--targets")) flags.forbid({"--gradient"}, "without --targets");
  if (!at_targets && format == ResultFormat::vts)
    throw InputError("a matrix is no picture; give --targets, or choose another --format");
  const Goal goal = chosen_goal(choices_of(flags), true);

  const Boundary geometry = read_geometry(invocation.input_path());
  const Response response(geometry, kind, problem_of(flags, geometry), drive_of(flags, geometry));
  warn_if_unresolved(geometry, goal);
  const Columns stimuli = stimuli_of(flags, response);
  Request request{.quantity = flags.has("--gradient") ? Request::Quantity::gradient
                                                      : Request::Quantity::value};
  request.check(response.problem(), geometry.dimension());
  if (flags.has("--targets")) {
    request.targets = read_targets(flags.text("--targets"), geometry.dimension(), false).points;
    check_targets(response.boundary(), response.problem(), request.targets);
  }
  Output output(invocation.output_path());

  const Index limit = node_limit(response.boundary(), goal);
  const Solution found = flags.has("--traction") ? response.tractions(stimuli, goal, limit)
                         : at_targets            ? response.fields(stimuli, request, goal, limit)
                                                 : response.times(stimuli, goal, limit);
  judge(found.budgets, goal);
  Results results{
      .name = flags.has("--traction") ? "traction"
              : at_targets            ? "u"
                                      : "column",
      .fields = found.values.split(),
      .components = at_targets ? request.components(response.problem(), geometry.dimension()) : 1,
      .complex =
          !response.problem().is_real() || !is_real(stimuli.values) || response.drive().complex(),
      .targets = &request.targets};
  if (flags.has("--traction")) results.place_on(response.boundary());
  write_results(results, format, output);
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {
      "response-matrix",
      "print capacitance, resistance and other responses of bodies",
      {"[GEOMETRY] --kind KIND [--digits D]",
       "[GEOMETRY] --kind KIND --apply FILE [--targets FILE | --traction]",
       "[GEOMETRY] --kind mobility [--flow FORMULA] [--slip FORMULA|FILE]"},
      {{"",
        {{"--kind", "capacitance|polarizability|added-mass|resistance|mobility", "The matrix."},
         {"--side", "exterior|interior",
          "With interior, the outermost bodies are containers of the others. Default: exterior."},
         {"--contrast", "B",
          "For a polarizability, the relative permittivity: one value for all bodies, or one for "
          "each as a comma list or in a file. Default: the bodies are neutral conductors."},
         {"--viscosity", "MU", "For a resistance or a mobility. Default: 1."},
         {"--digits", "D",
          "Refine until the error is 10^-D of each column's largest value, for D from 2 to 12, or "
          "exit with 1. Default: aim at 8."},
         {"--summation", "auto|direct|fast",
          "How to sum. The default, auto, takes the faster way."}}},
       {"Free bodies in a fluid, for which a mobility prints velocities, spins and stresslets",
        {{"--flow", "FORMULA",
          "The velocity that the fluid would have without the bodies, in x y z; see FORMULAS in "
          "zetaquad(7). It must be a Stokes flow."},
         {"--slip", "FORMULA|FILE",
          "The velocity of each body's surface against its rigid motion, in x y z, the normal nx "
          "ny nz and the body's number, or as a row for each node."},
         set_option()}},
       substrate_options(false),
       {"Results",
        {{"--apply", "FILE|X,Y,...",
          "Print the matrix times each column, at one solve each. One column may also come as a "
          "row for each body."},
         {"--targets", "FILE",
          "Print each of those columns' potential or flow at these points instead."},
         {"--gradient", "", "Print the potential's gradient."},
         {"--traction", "", "Print the force per area that the fluid exerts at each node instead."},
         {"--format", "mtx|csv|npy|vts|json",
          "Default: mtx, a Matrix Market array. The format vts is for targets and tractions."}}}},
      {{"The capacitance matrix of two spheres",
        "discretize sphere --size 24x12 --move 3,0,0 -o right.json\n"
        "discretize sphere --size 24x12 -o left.json\n"
        "discretize --join left.json right.json |\n"
        "response-matrix --kind capacitance --digits 6 --format csv"},
       {"The drag and the torque of an ellipsoid, for each of its six motions",
        "discretize ellipsoid --size 32x16 |\n"
        "response-matrix --kind resistance --digits 6 --format csv"},
       {"How a tilted ellipsoid sinks under a force of 1",
        "discretize ellipsoid --size 32x16 --rotate 0,1,0,0.6 |\n"
        "response-matrix --kind mobility --apply 0,0,-1,0,0,0 --digits 6"},
       {"The velocity, the spin and the stresslet of an ellipsoid in a shear",
        "discretize ellipsoid |\n"
        "response-matrix --kind mobility --flow 'y; 0; 0' --digits 6 --format csv"},
       {"A sphere beside a wall lags behind a shear",
        "discretize sphere --move 0,0,1.1 |\n"
        "response-matrix --kind mobility --flow 'z; 0; 0' --substrate dirichlet --digits 5"},
       {"The traction on a squirmer, which swims along z at 2/3",
        "discretize sphere |\n"
        "response-matrix --kind mobility --slip 'nz*nx; nz*ny; nz*nz - 1' \\\n"
        "--traction --digits 5 -o traction.vts"}},
      run};
}

}  // namespace zq
