#include "common/filter.h"
#include "common/options.h"
#include "files/weights/weight_tables.h"
#include "filters/zeta_fields.h"
#include "rules/line_rule.h"
#include "support/limits.h"

namespace zq {
namespace {

enum class Format { jsonl, csv, mtx, c, fortran, python, julia };

Record fields_of(const Settings& flags) {
  const bool line = flags.has("--line");
  Record fields;
  if (line) {
    flags.forbid({"--form", "--kernel", "--routine"}, "with --line");
    flags.allow_one_of({"--order", "--half-width"});
    if (line_names()[flags.choice<int>("--line", line_names())] != "power")
      flags.forbid({"--power", "--offset"}, "without --line power");
    fields.set_text("line", flags.text("--line"));
  }
  flags.allow_one_of({"--power", "--log"});
  flags.allow_one_of({"--basis", "--routine"});
  if (flags.has("--form") || flags.has("--basis")) flags.forbid({"--half-width"}, "without --line");
  if (flags.has("--kernel")) {
    if (flags.text("--kernel") != "power")
      flags.forbid({"--power", "--offset"}, "with this --kernel, which has its own");
    fields.set_text("kernel", flags.text("--kernel"));
  }
  fields.update(rule_fields(flags));
  if (const auto half_width = flags.integer("--half-width", 0, limits::kHalfWidth))
    fields.set("half_width", *half_width);
  return fields;
}

void print_tables(Invocation invocation, const Record& fields, Format format) {
  const bool routine = invocation.flags.has("--routine");
  if (routine && invocation.operands.empty() && !invocation.flags.has("--form"))
    invocation.flags.set("--form", {"1,0,1"});
  WeightTables tables(invocation.flags.text_or("--name", "zeta"), routine);
  Output output(invocation.output_path());
  run_filter(invocation, fields, output, [&](Record record) {
    return [&tables,
            results = with_weights(std::move(record), invocation.flags.text_or("--kernel", ""))] {
      for (const Record& result : results) tables.add(result);
    };
  });
  if (format == Format::mtx) tables.write_matrix_market(output);
  if (format == Format::c) tables.write_c(output);
  if (format == Format::fortran) tables.write_fortran(output);
  if (format == Format::python) tables.write_python(output);
  if (format == Format::julia) tables.write_julia(output);
  output.commit();
}

void run(const Invocation& invocation) {
  const Record fields = fields_of(invocation.flags);
  const auto format = static_cast<Format>(
      invocation.flags.format({"jsonl", "csv", "mtx", "c", "fortran", "python", "julia"}));
  if (format != Format::c && format != Format::fortran)
    invocation.flags.forbid({"--routine"}, "but with --format c or fortran");
  if (format < Format::c)
    invocation.flags.ignore({"--name"}, "but with source code as the --format");
  if (format != Format::jsonl && format != Format::csv)
    return print_tables(invocation, fields, format);
  print_filtered(invocation, fields, format == Format::csv, [&](Record record) {
    std::vector<Record> results =
        with_weights(std::move(record), invocation.flags.text_or("--kernel", ""));
    if (format == Format::csv) return weight_rows(results);
    return results;
  });
}

}  // namespace

Tool declare_tool() {
  return {
      "stencil-weights",
      "correction weights for the trapezoidal rule on a surface, a line or a lattice",
      {"--order P [--power p] [--offset q] [--form E,F,G | FILE]",
       "--order P --kernel NAME [--form E,F,G | FILE]",
       "--line log|power|cauchy [--power p] (--half-width K | --order P)",
       "--order P [--power p | --log] [--basis NUMBERS] [--shift X] [FILE]"},
      {{"",
        {{"--order", "P",
          "The error is O(h^P). On a surface 1 to 13, default 5; on a line 2 to 63, default 16; on "
          "a lattice up to about 24, default 5."}}},
       power_options(),
       {"",
        {{"--kernel", "NAME",
          "Print one record for each (p, q) term of this surface kernel; see correct-matrix(1)."},
         form_option(),
         {"--line", "log|power|cauchy",
          "Print the weights on a line for -log|x|, |x|^-p or 1/x, and do not read any input."},
         {"--half-width", "K",
          "With --line, print the 2K + 1 weights for -K, ..., K; K is 0 to 31."}}},
       lattice_options(false),
       {"Results",
        {{"--format", "jsonl|csv|mtx|c|fortran|python|julia",
          "CSV has a row for each weight; c is a header, and fortran a module. Default: jsonl."},
         {"--routine", "",
          "With c or fortran, add NAME_compute, which gives the weights for any form. Standard "
          "input is not read."},
         {"--name", "NAME",
          "The Fortran module's name, and the start of every identifier. Default: zeta."}}}},
      {{"The rule of order 5 for 1/r on a sheared cell",
        "stencil-weights --order 5 --form 1.25,0.375,0.875"},
       {"A C header for the logarithm on a line",
        "stencil-weights --line log --order 16 --name log16 -o log16.h"},
       {"The Coulomb potential on a cubic grid with the step 0.1, to order 12, for Python",
        "stencil-weights --order 12 --power 1 --basis 0.1,0,0,0,0.1,0,0,0,0.1 -o coulomb.py"},
       {"A routine for a surface that moves",
        "stencil-weights --order 7 --routine --name slp7 -o slp7.h"},
       {"The weights at every node, put to use",
        "discretize torus --size 24x12 -o torus.json\n"
        "discretize --file torus.json --format jsonl |\n"
        "stencil-weights --order 5 --kernel laplace-slp -o tau.jsonl\n"
        "correct-matrix torus.json --kernel laplace-slp --weights tau.jsonl -o C.mtx"}},
      run};
}

}  // namespace zq
