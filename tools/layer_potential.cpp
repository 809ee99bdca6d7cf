#include "common/digits.h"
#include "common/flag_groups.h"
#include "common/options.h"
#include "files/correction_import.h"
#include "files/results.h"
#include "files/shape_file.h"
#include "files/vector_files.h"
#include "geometry/resolution.h"

namespace zq {
namespace {

/// By a fixed rule, or by the matrix of --correction.
std::vector<Field> with_rows(const Settings& flags, const Boundary& boundary, const Kernel& kernel,
                             const NodeFields& densities, bool& complex) {
  OperatorSettings settings = solve_settings(flags).operators;
  std::unique_ptr<RowRule> rule;
  if (flags.has("--correction")) {
    SparseRows matrix =
        read_correction(flags.text("--correction"), boundary.bodies().front(), kernel);
    complex = complex || matrix.complex;
    rule = rule_of_matrix(std::move(matrix), kernel.signature.rows);
    settings.stored_numbers = 0;
  }
  const CorrectedSum sum(boundary, {kernel}, settings, {}, std::move(rule));
  std::vector<Field> values;
  values.reserve(densities.fields.size());
  for (const Field& field : densities.fields) values.push_back(sum.apply({&field, 1}));
  return values;
}

/// Adds each density's values, and returns the worst estimate. Values that are there already stay,
/// and are judged against the refined ones.
Estimate add_refined(const Boundary& boundary, const Kernel& kernel, const NodeFields& densities,
                     const Places& places, const AccuracySettings& accuracy,
                     std::vector<Field>& values) {
  const auto atlas = std::make_shared<const Atlas>(boundary);
  Estimate worst;
  for (std::size_t k = 0; k < densities.fields.size(); ++k) {
    Evaluation found = evaluate(atlas, {{kernel}, {densities.fields[k]}}, places, accuracy);
    if (k < values.size()) {
      found.estimate.add(largest_size(plus(values[k], -1, found.values)) / found.scale,
                         Estimate::Cause::rows);
    } else {
      values.push_back(std::move(found.values));
    }
    if (!(found.estimate.error < worst.error)) worst = found.estimate;
  }
  return worst;
}

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const auto format = static_cast<ResultFormat>(flags.format(result_format_names()));
  const std::string name = flags.text("--kernel");
  const std::string source = flags.text("--density");
  const SumSettings sum = solve_settings(flags).operators.sum;
  flags.allow_one_of({"--targets", "--correction"});

  const Boundary boundary = read_geometry(invocation.input_path());
  const Body& geometry = boundary.bodies().front();
  const std::optional<Digits> digits = digits_of(flags, boundary, true);
  warn_if_unresolved(boundary, digits);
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
  Places places;
  if (flags.has("--targets")) {
    places.points =
        read_targets(flags.text("--targets"), geometry.dimension(), kernel.signature.target_normal);
    results.points = &places.points.points;
    results.grid = nullptr;
  } else {
    places.nodes = every(1, boundary.nodes());
    if (!digits || flags.has("--correction"))
      results.fields = with_rows(flags, boundary, kernel, densities, results.complex);
  }
  if (digits) {
    judge(add_refined(boundary, kernel, densities, places, digits->accuracy, results.fields),
          *digits);
  } else if (flags.has("--targets")) {
    const Estimate estimate =
        add_refined(boundary, kernel, densities, places, AccuracySettings::of(sum), results.fields);
    // No digits were promised, but a number with next to none is still not left unsaid.
    judge(estimate, {.count = 2, .asked = false, .accuracy = {.tolerance = 1e-2}});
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
