#include "common/flag_groups.h"
#include "common/options.h"
#include "files/correction_import.h"
#include "files/results.h"
#include "files/shape_file.h"
#include "files/vector_files.h"
#include "geometry/resolution.h"
#include "operators/off_boundary.h"

namespace zq {
namespace {

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const auto format = static_cast<ResultFormat>(flags.format(result_format_names()));
  const std::string name = flags.text("--kernel");
  const std::string source = flags.text("--density");
  OperatorSettings settings = solve_settings(flags).operators;
  flags.allow_one_of({"--targets", "--correction"});

  const Boundary boundary = read_geometry(invocation.input_path());
  const Body& geometry = boundary.bodies().front();
  const Kernel kernel = make_kernels({name}, geometry.dimension(), kernel_parameters(flags))[0];
  const NodeFields densities = read_node_fields(source, geometry.nodes(), kernel, false);
  for (const Field& field : densities.fields) warn_if_cut_off(geometry.grid(), field);
  Output output(invocation.output_path());
  Results results{"u",
                  {},
                  kernel.signature.rows,
                  kernel.complex() || densities.complex,
                  densities.interleaved,
                  &geometry.points(),
                  &geometry.grid()};
  Cloud targets;
  if (flags.has("--targets")) {
    targets =
        read_targets(flags.text("--targets"), geometry.dimension(), kernel.signature.target_normal);
    std::vector<std::vector<Field>> sets;
    for (const Field& field : densities.fields) sets.push_back({field});
    results.fields = evaluate_off_boundary(geometry, {kernel}, sets, targets, settings.sum);
    results.points = &targets.points;
    results.grid = nullptr;
  } else {
    std::unique_ptr<RowRule> rule;
    if (flags.has("--correction")) {
      SparseRows matrix = read_correction(flags.text("--correction"), geometry, kernel);
      results.complex = results.complex || matrix.complex;
      rule = rule_of_matrix(std::move(matrix), kernel.signature.rows);
      settings.stored_numbers = 0;
    }
    const CorrectedSum sum(boundary, {kernel}, settings, {}, std::move(rule));
    for (const Field& field : densities.fields) results.fields.push_back(sum.apply({&field, 1}));
  }
  write_results(results, format, output);
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {"layer-potential",
          "apply a boundary operator to densities, on or off the boundary",
          {"[GEOMETRY] --kernel NAME --density FILE|NUMBER [--targets FILE]"},
          {{kernel_option("NAME"),
            {"--density", "FILE|NUMBER",
             "A row for each node, with columns for one or more densities; or a constant, such as "
             "1 or 1,0,0."},
            {"--correction", "FILE",
             "Take the correction from a Matrix Market file that correct-matrix wrote."}},
           result_options(),
           rule_options("auto"),
           medium_options(),
           power_options(),
           sum_options()},
          {{"Gauss's law: every value is -1/2",
            "discretize torus --size 64x32 |\n"
            "layer-potential --kernel laplace-dlp --density 1 --order 9 -o gauss.csv"},
           {"The same off the boundary: -1 inside and 0 outside",
            "printf '0.999 0\\n1.001 0\\n' > targets.txt\n"
            "discretize circle --size 64 |\n"
            "layer-potential --kernel laplace-dlp --density 1 --targets targets.txt"}},
          run};
}

}  // namespace zq
