#include <deque>

#include "accuracy/checked_rule.h"
#include "boundary/chosen.h"
#include "boundary/diagnostics.h"
#include "boundary/digits.h"
#include "boundary/flag_groups.h"
#include "boundary/materials.h"
#include "common/options.h"
#include "correction/numerators.h"
#include "correction/offer.h"
#include "files/matrices/correction_export.h"
#include "files/matrices/supplied_weights.h"
#include "files/shapes/shape_file.h"
#include "kernels/difference.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr std::string_view kPlaceholder = "{kernel}";

std::string path_for(std::string path, const std::string& kernel) {
  for (std::size_t at = 0; (at = path.find(kPlaceholder, at)) != std::string::npos;)
    path.replace(at, kPlaceholder.size(), kernel);
  return path;
}

ExportSettings export_settings(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  ExportSettings settings{static_cast<MatrixFormat>(flags.format(matrix_format_names())),
                          flags.has("--full"), shard_of(flags)};
  if (settings.shard && settings.format != MatrixFormat::mtx)
    throw InputError("shards are Matrix Market; choose another format when you --merge them");
  return settings;
}

void check_scheme(const ZetaChoice& rule, const std::vector<Kernel>& kernels,
                  const Settings& flags) {
  if (flags.has("--weights") && (rule.scheme != Scheme::unified || kernels[0].dimension != 3)) {
    throw InputError("--weights is for the unified scheme on surfaces");
  }
  if (rule.scheme != Scheme::alternating) return;
  if (!flags.has("--full"))
    throw InputError("--scheme alternating changes every entry, so it needs --full");
  for (const Kernel& kernel : kernels) {
    if (!kernel.hypersingular()) {
      throw InputError(
          "--scheme alternating is for hypersingular kernels such as laplace-dlpn, and {} is not "
          "one",
          kernel.name);
    }
  }
}

void compute(const Invocation& invocation, ExportSettings settings) {
  const Settings& flags = invocation.flags;
  flags.allow_one_of({"--kernel"}, true);
  flags.allow_one_of({"--digits", "--weights"});
  const std::vector<std::string> names = flags.list("--kernel");
  if (names.size() > 1 && invocation.output_path().find(kPlaceholder) == std::string::npos) {
    throw InputError("several kernels need a file each; give -o 'C-{}.mtx'", kPlaceholder);
  }
  const KernelParameters parameters = kernel_parameters(flags);
  check_parameters_used(choices_of(flags));
  CorrectionSettings rule{.choice = rule_choice(flags, Scheme::unified), .observer = warn_of};
  const Boundary geometry = read_geometry(invocation.input_path());
  const RuleOffer offer(geometry);
  if (offer.graded && !offer.fixed && flags.has("--weights"))
    throw InputError("a surface with edges has no fixed rule, so it takes no --weights");
  const Goal goal = goal_of(flags, geometry, offer.graded && !flags.has("--weights"));
  warn_if_unresolved(geometry, goal);
  std::vector<Kernel> kernels = make_kernels(names, geometry.dimension(), parameters);
  if (const std::optional<Complex> index = flags.complex("--index")) {
    check_index(*index, "--index");
    for (Kernel& kernel : kernels) kernel = difference_kernel(kernel, *index);
  }
  for (Kernel& kernel : kernels) {
    check_numerator(geometry, kernel, !goal.has_digits());
    // Only rows for the numerator 1 can be checked, and they serve any that the user multiplies in.
    if (goal.has_digits() && !kernel.numerator) kernel.chosen.offset = 0;
  }
  if (goal.has_digits()) {
    const CheckedRule checked = check_rule(geometry, kernels, goal);
    judge(checked.budgets, goal);
    if (offer.graded && std::ranges::any_of(kernels, &Kernel::hypersingular))
      warn(
          "a hypersingular row has fewer digits toward a corner or an edge, where its entries grow "
          "without bound");
    rule = checked.settings;
    settings.digits = goal.digits();
  }
  rule.choice = rule.choice.resolved(geometry.dimension());
  check_scheme(rule.choice, kernels, flags);

  SuppliedWeights supplied;
  if (flags.has("--weights")) {
    Input input(flags.text("--weights"));
    supplied = read_supplied_weights(input, geometry, kernels, *rule.choice.order);
    rule.choice.supplied = &supplied;
  }

  std::deque<Output> files;
  std::vector<Output*> outputs(names.size());
  for (std::size_t k = 0; k < names.size(); ++k)
    outputs[k] = &files.emplace_back(path_for(invocation.output_path(), names[k]));
  run_statistics().refined_rows = export_correction(geometry, kernels, rule, settings, outputs);
  for (Output& file : files) file.finish();
  for (Output& file : files) file.commit();
}

void run(const Invocation& invocation) {
  const ExportSettings settings = export_settings(invocation);
  if (!invocation.flags.has("--merge")) return compute(invocation, settings);
  invocation.flags.forbid(
      {"--kernel", "--digits", "--order", "--scheme", "--adaptive", "--wavenumber", "--viscosity",
       "--power", "--offset", "--weights", "--full", "--shard", "--index", "--numerator", "--set",
       "--poisson", "--shear-modulus"},
      "with --merge");
  Output output(invocation.output_path());
  merge_shards(invocation.operands, settings.format, output);
  output.commit();
}

}  // namespace

Tool declare_tool() {
  return {"correct-matrix",
          "the sparse matrix that corrects the punctured trapezoidal rule for a boundary operator",
          {"[GEOMETRY] --kernel NAME [--digits D | --order P] [--wavenumber K] [--viscosity MU]",
           "--merge FILE..."},
          {{"", {kernel_option("NAME[,NAME]...")}},
           rule_options("unified"),
           medium_options(),
           {"",
            {{"--index", "M",
              "Subtract the same kernel at M times the wavenumber, as equations for penetrable "
              "bodies do."}}},
           power_options(),
           kernel_options(),
           {"", {set_option()}},
           {"Matrix",
            {{"--weights", "FILE", "Take the weights from stencil-weights records, in node order."},
             {"--full", "", "Print the dense operator instead of its correction."},
             {"--format", "mtx|npz|petsc|json",
              "Matrix Market, SciPy's CSR, PETSc's binary format, or JSON with a line for each "
              "row. Default: mtx."}}},
           shard_options()},
          {{"A correction for 6 digits, on a shape with ridges",
            "discretize stellarator --size 32x32 --periods auto |\n"
            "correct-matrix --kernel laplace-dlp --digits 6 -o C.npz"},
           {"A correction of order 7",
            "discretize wobbly-torus --size 80x40 |\n"
            "correct-matrix --kernel laplace-dlp --order 7 --scheme compact > C.mtx"},
           {"Two kernels from one pass, for SciPy",
            "discretize starfish --size 200 |\n"
            "correct-matrix --kernel helmholtz-slp,helmholtz-dlp \\\n"
            "--wavenumber 10+1i -o 'C-{kernel}.npz'"},
           {"The difference of two hypersingular kernels, which is only weakly singular",
            "discretize torus --size 64x32 |\n"
            "correct-matrix --kernel helmholtz-dlpn --wavenumber 2 --index 1.5 \\\n"
            "--digits 6 -o C.npz"},
           {"Four shards under GNU parallel",
            "discretize torus --size 64x32 -o torus.json\n"
            "parallel correct-matrix torus.json --kernel stokes-slp \\\n"
            "--shard {}/4 -o part{}.mtx ::: 1 2 3 4\n"
            "correct-matrix --merge part?.mtx -o C.npz"}},
          run};
}

}  // namespace zq
