#include <filesystem>

#include "boundary/chosen.h"
#include "boundary/flag_groups.h"
#include "boundary/study_settings.h"
#include "common/options.h"
#include "files/studies/experiment.h"
#include "files/studies/jobs.h"
#include "files/studies/plot.h"
#include "files/studies/study_rows.h"
#include "formats/text/quoting.h"
#include "study/sweep.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// The studies of the experiment file, or the one of the flags. Flags override the file.
Experiment experiment_of(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const Choices choices = choices_of(flags);
  if (invocation.operands.empty() && choices.problem) {
    flags.ignore({"--quick"}, "without an experiment");
    return {.title = "", .studies = {choices}};
  }
  const std::string path = find_experiment(invocation.input_path());
  Input input(path);
  return read_experiment(input, std::filesystem::path(path).parent_path(), flags.has("--quick"),
                         choices);
}

void print_jobs(const Invocation& invocation, Index count, Output& output) {
  invocation.flags.forbid({"--plot", "--check", "--format", "--case"},
                          "with --jobs; it goes with --collect");
  if (!invocation.flags.has("--problem") && invocation.input_path() == "-")
    throw InputError("jobs cannot share standard input; give the experiment as a file");
  std::string command = shell_word(invocation.program);
  for (const std::string& operand : invocation.operands)
    command += " " + shell_word(operand.starts_with('-') ? "./" + operand : operand);
  Settings flags = invocation.flags;
  for (const Setting setting : formula_settings()) {
    const std::string flag = spelling_of(setting);
    if (flags.has(flag)) flags.set(flag, {GivenValue(flag, flags.text(flag)).formula()});
  }
  for (const auto& [flag, values] : flags.all()) {
    if (flag == "--jobs" || flag == "--output") continue;
    if (values.empty()) command += " " + flag;
    for (const std::string& value : values)
      command += fmt::format(" {} {}", flag, shell_word(value));
  }
  if (command != printable(command)) {
    throw InputError(
        "an argument holds a line break or a control character, so a job would not fit on one "
        "line");
  }
  for (Index job = 1; job <= count; ++job)
    output.write(fmt::format("{} --case {}\n", command, job));
}

void run_cases(const Invocation& invocation, const Experiment& experiment, RowFormat format,
               SeriesBook& book, Output& output) {
  const Settings& flags = invocation.flags;
  Sweep sweep;
  for (const Choices& choices : experiment.studies) sweep.add(make_study(choices));
  if (flags.has("--check") && !sweep.has_orders())
    throw InputError("--check needs at least two --sizes");
  const bool split = flags.has("--jobs") || flags.has("--case");
  const std::string checksum = split ? sweep_checksum(experiment.studies) : "";
  if (flags.has("--jobs")) return print_jobs(invocation, sweep.size(), output);

  const std::optional<int> only_case = flags.integer("--case", 1, static_cast<int>(sweep.size()));
  RowPrinter printer(output, format, sweep.blank_rows());
  for (Index k = only_case.value_or(1) - 1; k < only_case.value_or(static_cast<int>(sweep.size()));
       ++k) {
    JobMark mark{checksum, sweep.rows_before(k), sweep.rows_before(sweep.size())};
    for (StudyRow& row : sweep.run(k)) {
      book.add(row);
      if (row.refined) run_statistics() = {row.refined->estimated_error, row.refined->refined_rows};
      ++mark.row;
      printer.print(row, split ? std::optional(mark) : std::nullopt);
    }
  }
}

void collect(const Invocation& invocation, RowFormat format, SeriesBook& book, Output& output) {
  invocation.flags.forbid(choice_flags(), "with --collect");
  invocation.flags.forbid({"--jobs", "--case", "--quick"}, "with --collect");
  std::vector<StudyRow> rows = collect_rows(
      invocation.operands.empty() ? std::vector<std::string>{"-"} : invocation.operands);
  RowPrinter printer(output, format, rows);
  for (StudyRow& row : rows) {
    book.add(row);
    printer.print(row);
  }
}

/// Coarse grids may miss the digits, but the finest must reach them.
void check_digits(const SeriesBook& book) {
  std::vector<std::string> lines;
  for (const StudyRow& row : book.missed()) {
    lines.push_back(fmt::format("{} has {:.0f} at size {}", row.label(),
                                std::max(std::floor(-std::log10(row.error)), 0.0),
                                row.size.text()));
  }
  if (!lines.empty())
    throw NotReached("the digits were not reached: {}. Try finer --sizes",
                     printable(join(lines, "; ")));
}

void check_orders(const SeriesBook& book) {
  if (book.all_at_floor()) {
    warn(
        "--check checked nothing: every series ends at its floor, where no order shows. Try "
        "coarser --sizes");
  }
  const std::vector<std::string> shortfalls = book.shortfalls();
  if (!shortfalls.empty()) {
    throw NotReached("the observed order falls short: {}. Try finer --sizes",
                     printable(join(shortfalls, "; ")));
  }
}

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  const auto format = static_cast<RowFormat>(flags.format(row_format_names()));
  std::optional<Picture> plot;
  if (flags.has("--plot")) plot.emplace(flags.text("--plot"));
  if (!plot) flags.ignore({"--title"}, "without --plot");
  Output output(invocation.output_path());
  SeriesBook book;
  const Experiment experiment = flags.has("--collect") ? Experiment() : experiment_of(invocation);
  if (flags.has("--collect")) {
    collect(invocation, format, book, output);
  } else {
    run_cases(invocation, experiment, format, book, output);
  }
  output.commit();
  if (plot) plot_convergence(flags.text_or("--title", experiment.title), book.series(), *plot);
  if (flags.has("--check")) check_orders(book);
  if (!flags.has("--case")) check_digits(book);
}

}  // namespace

Tool declare_tool() {
  return {
      "convergence",
      "measure errors and observed orders over a sweep of grids",
      {"--problem PROBLEM (--shape NAME | --formula FORMULA | --file FILE) --orders LIST --sizes "
       "LIST",
       "EXPERIMENT [--quick]", "--collect FILE..."},
      {{"Sweep",
        {{"--problem", "green|self|dirichlet|neumann",
          "Green's identities, a comparison with a much finer grid, or a boundary value problem."},
         {"--orders", "LIST", "Such as 3,5,7. Default: 5 on surfaces and 16 on curves."},
         {"--sizes", "LIST", "Such as 80x40,160x80 or 100,200."},
         {"--schemes", "LIST", "Of unified, compact and alternating. Default: unified."},
         {"--pde", "laplace|helmholtz|stokes|maxwell|elastic",
          "The equation; for self, all its kernels. Default: laplace."},
         {"--kernel", "LIST",
          "For self, these kernels; see correct-matrix(1). For other problems, a kernel stands for "
          "its PDE."}}},
       shape_options(),
       {"", {{"--shape", "NAME", "A shape of discretize(1)."}}},
       medium_options(),
       power_options(),
       kernel_options(),
       problem_options(),
       {"",
        {{"--density-formula", "FORMULA", "For self, the density in x y z nx ny nz body."},
         {"--data-formula", "FORMULA",
          "For dirichlet and neumann, the data in the same variables."},
         {"--exact", "FORMULA",
          "For self, the operator's values, which are then compared at all nodes. For the other "
          "problems, a solution in x y z, which also gives the data."}}},
       sum_options(),
       {"Rule",
        {digits_option(),
         adaptive_option(),
         {"--stride", "N",
          "For green, take the residuals at every N-th node. Default: 1, unless the sums are "
          "direct "
          "and there are more than 32768 nodes."}}},
       {"Results",
        {{"--name", "TEXT", "The study's name in rows and legends."},
         {"--quick", "", "Run the experiment's quick form."},
         {"--format", "jsonl|csv|table", "Default: jsonl."},
         {"--plot", "FILE", "Draw the errors with gnuplot, into a .svg or .png file."},
         {"--title", "TEXT", "The plot's title."},
         {"--check", "",
          "Exit with 1 if an observed order falls short, and warn if none can be observed."}}},
       {"Jobs",
        {{"--jobs", "", "Print one shell command for each case instead of running it."},
         {"--case", "I", "Run only the I-th case, as those commands do."},
         {"--collect", "", "Merge those commands' rows from the FILEs, and fill in the orders."}}}},
      {{"Green's identities, for both schemes",
        "convergence --problem green --shape torus --schemes unified,compact \\\n"
        "--orders 3,5 --sizes 80x40,160x80 --format table"},
       {"One of the paper's figures", "convergence stokes-curve --quick --check --plot stokes.svg"},
       {"A sweep under GNU parallel",
        "convergence --problem self --shape starfish --orders 4,8 \\\n"
        "--sizes 200,400 --jobs | parallel > rows.jsonl\n"
        "convergence --collect rows.jsonl --format table"}},
      run};
}

}  // namespace zq
