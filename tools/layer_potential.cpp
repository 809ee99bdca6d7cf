#include "accuracy/evaluate.h"
#include "accuracy/sample.h"
#include "boundary/chosen.h"
#include "boundary/digits.h"
#include "boundary/flag_groups.h"
#include "common/options.h"
#include "correction/numerators.h"
#include "files/fields/result_shards.h"
#include "files/fields/results.h"
#include "files/fields/vector_files.h"
#include "files/matrices/correction_import.h"
#include "files/shapes/shape_file.h"
#include "geometry/bodies/resolution.h"
#include "geometry/symmetry/periods.h"
#include "operators/corrected_sum.h"
#include "operators/formula_fields.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr const char* kTool = "layer-potential";

/// Warns of flags that say otherwise than the matrix, which has the last word.
void compare_rule(const Settings& flags, const Comments& comments, int dimension) {
  const ZetaChoice rule = rule_choice(flags, Scheme::automatic).resolved(dimension);
  const auto lacks = [&](const std::string& words) {
    return std::ranges::none_of(comments, [&](const std::string& comment) {
      return (comment + ",").find(words + ",") != std::string::npos;
    });
  };
  for (const auto& [flag, words] :
       {std::pair("--order", fmt::format("order: {}", rule.order.value())),
        std::pair("--scheme", "scheme: " + scheme_names()[static_cast<int>(rule.scheme)]),
        std::pair("--adaptive", std::string("adaptive"))}) {
    if (lacks(words)) flags.ignore({flag}, "with --correction, which was made otherwise");
  }
}

/// By the matrix of --correction. With digits, its values are judged against refined ones.
void apply_given_rows(const Settings& flags, const Boundary& boundary, const Kernel& kernel,
                      const Columns& densities, const Places& places, const Goal& goal,
                      Evaluation& found, bool& complex) {
  ImportedCorrection given = read_correction(flags.text("--correction"), boundary, kernel);
  compare_rule(flags, given.comments, boundary.dimension());
  complex = complex || given.matrix.complex;
  Columns values =
      CorrectedSum(
          boundary, {kernel},
          {.sum = goal.sums(SumSettings().tolerance, boundary.dimension()), .stored_numbers = 0},
          places.nodes, rule_of_matrix(std::move(given.matrix), boundary, kernel))
          .apply(densities);
  const std::vector<double> errors =
      found.budgets.empty() ? std::vector<double>() : differences(values, found.values);
  for (std::size_t c = 0; c < found.budgets.size(); ++c) {
    found.budgets[c].rule += errors[c];
    found.budgets[c].findings.given_rows = true;
  }
  found.values = std::move(values);
}

/// A shard's values are judged by the largest of all places, as a few of those show it.
Evaluation shard_values(const std::shared_ptr<const Atlas>& atlas, const Kernel& kernel,
                        const NodeFields& densities, const Places& places, const Places& all,
                        Goal goal) {
  constexpr Index kFewPlaces = 31;
  const Places few = all.select(every(all.size() / kFewPlaces + 1, all.size()));
  std::vector<Field> values;
  Budgets budgets;
  for (const Field& density : densities.fields) {
    if (goal.has_digits() || places.nodes.empty())
      goal.least_scale = rough_sizes(atlas, {{kernel}, {density}}, few)[0];
    Evaluation found = apply_kernel(atlas, kernel, density, places, goal);
    values.push_back(std::move(found.values.values));
    budgets.insert(budgets.end(), found.budgets.begin(), found.budgets.end());
  }
  return {Columns::of(values), budgets};
}

Comments shard_comments(const Settings& flags, const Boundary& boundary, const Kernel& kernel,
                        const NodeFields& densities, const Places& all) {
  Comments comments = operator_comments(boundary, kernel, false);
  std::erase_if(comments, [](const std::string& comment) {
    return comment.starts_with("matrix") || comment.starts_with("size");
  });
  comments.push_back(input_comment(densities.fields, {all.points.points, all.points.normals}));
  comments.push_back(
      "rule:" +
      flags.words({"--digits", "--order", "--scheme", "--adaptive", "--tolerance", "--summation"}) +
      (flags.has("--correction") ? " given" : ""));
  return comments;
}

/// The values lose the same share of their terms. A fixed rule has no budgets, and only a warning.
void count_aliasing(const std::vector<double>& shares, Budgets& budgets) {
  for (std::size_t c = 0; c < budgets.size(); ++c)
    budgets[c].data += shares[c] * std::max(budgets[c].terms, budgets[c].size);
  if (const double worst = std::ranges::max(shares); budgets.empty() && worst > 0)
    warn(
        "the density is off by {:.1e} between the nodes, which miss its shortest waves; use more "
        "nodes",
        worst);
}

void compute(const Invocation& invocation, ResultFormat format) {
  const Settings& flags = invocation.flags;
  const std::string name = flags.text("--kernel");
  if (!flags.has("--density-formula")) flags.allow_one_of({"--density"}, true);
  flags.allow_one_of({"--density", "--density-formula"});
  check_goal_flags(flags);
  check_parameters_used(choices_of(flags));
  const std::shared_ptr<const Formula> formula =
      chosen_formula(choices_of(flags), Setting::density_formula);
  const std::optional<Shard> shard = shard_of(flags);
  if (shard && format != ResultFormat::mtx)
    throw InputError("shards are Matrix Market; choose another format when you --merge them");
  flags.allow_one_of({"--targets", "--correction"});
  const Boundary boundary = read_geometry(invocation.input_path());
  const Goal goal = goal_of(flags, boundary, true);
  warn_if_unresolved(boundary, goal);
  const Kernel kernel = make_kernels({name}, boundary.dimension(), kernel_parameters(flags))[0];
  if (!flags.has("--targets")) require_numerator(kernel);
  check_numerator(boundary, kernel, !goal.has_digits());
  const NodeFields densities =
      formula ? NodeFields{formula_at_nodes(*formula, boundary, kernel.signature.columns).split(),
                           formula->complex()}
              : read_node_fields(flags.text("--density"), boundary, kernel, FieldUse::densities);
  for (const Field& field : densities.fields)
    warn_if_cut_off(boundary.bodies().front().grid(), field);

  Output output(invocation.output_path());
  Results results{
      "u", {}, kernel.signature.rows, kernel.complex() || densities.complex, densities.interleaved};
  Places all;
  if (flags.has("--targets")) {
    all.points =
        read_targets(flags.text("--targets"), boundary.dimension(), kernel.signature.target_normal);
    results.targets = &all.points.points;
  } else {
    all.nodes = period_nodes(boundary);
    results.place_on(boundary);
  }
  ResultShard part{shard.value_or(Shard()), all.size(), {}};
  const Places places = all.select(part.rows());
  const Columns columns = Columns::of(densities.fields);
  Evaluation found{{columns.count, {}}, {}};
  if (places.size() > 0 && (goal.has_digits() || !flags.has("--correction"))) {
    const auto atlas = atlas_of(boundary);
    found = places.size() < all.size() ? shard_values(atlas, kernel, densities, places, all, goal)
                                       : apply_kernel(atlas, kernel, columns, places, goal);
  }
  if (places.size() > 0 && flags.has("--correction"))
    apply_given_rows(flags, boundary, kernel, columns, places, goal, found, results.complex);
  if (formula)
    count_aliasing(aliased_shares(*formula, boundary, kernel.signature.columns), found.budgets);
  judge(found.budgets, goal);
  results.fields = found.values.split();
  if (shard) part.comments = shard_comments(flags, boundary, kernel, densities, all);
  if (shard) part.write(kTool, results, output);
  if (!shard) write_results(results, format, output);
  output.commit();
}

void run(const Invocation& invocation) {
  const auto format = static_cast<ResultFormat>(invocation.flags.format(result_format_names()));
  if (!invocation.flags.has("--merge")) return compute(invocation, format);
  invocation.flags.allow_only({"--merge", "--format"}, "with --merge");
  if (format == ResultFormat::vts)
    throw InputError(
        "shards hold no points, so they cannot be drawn; merge them as mtx, csv, npy or json");
  Output output(invocation.output_path());
  Comments comments;
  write_results(merge_results(invocation.operands, kTool, comments), format, output);
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {kTool,
          "apply a boundary operator to densities, on or off the boundary",
          {"[GEOMETRY] --kernel NAME --density FILE|NUMBER [--digits D] [--targets FILE]",
           "[GEOMETRY] --kernel NAME --density-formula FORMULA [--digits D] [--targets FILE]",
           "--merge FILE..."},
          {{"",
            {kernel_option("NAME"),
             {"--density", "FILE|NUMBER",
              "A row for each node, with columns for one or more densities; or a constant, such as "
              "1 or 1,0,0."},
             {"--density-formula", "FORMULA",
              "The density in x y z, the normal nx ny nz and the body's number, with ; between "
              "components; see FORMULAS in zetaquad(7)."},
             set_option(),
             {"--correction", "FILE",
              "Take the correction from a Matrix Market or npz file that correct-matrix wrote."}}},
           result_options(),
           rule_options("auto"),
           medium_options(),
           power_options(),
           kernel_options(),
           sum_options(),
           shard_options()},
          {{"Gauss's law on a shape with ridges: every value is -1/2",
            "discretize stellarator --size 32x32 --periods auto |\n"
            "layer-potential --kernel laplace-dlp --density 1 --digits 9 -o gauss.csv"},
           {"The same off the boundary: -1 inside and 0 outside",
            "printf '0.999 0\\n1.001 0\\n' > targets.txt\n"
            "discretize circle --size 64 |\n"
            "layer-potential --kernel laplace-dlp --density 1 --targets targets.txt"},
           {"A kernel and a density of your own, as JSON for jq",
            "discretize sphere --size 32x16 |\n"
            "layer-potential --kernel power --power 1.5 --numerator 'cos(k*r)' \\\n"
            "--set k=2 --density-formula 'exp(z)' --digits 6 --format json | jq max"}},
          run};
}

}  // namespace zq
