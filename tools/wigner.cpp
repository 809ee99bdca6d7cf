#include "common/filter.h"
#include "common/options.h"
#include "filters/zeta_fields.h"
#include "support/limits.h"

namespace zq {
namespace {

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  Record fields = rule_fields(flags);
  const WignerRequest request{flags.has("-s") || flags.has("--degree"), !fields.keys().empty()};
  const std::optional<double> s = flags.real("-s");
  if (const auto degree = flags.integer("--degree", 0, limits::kWignerDegree))
    fields.set("degree", *degree);
  const bool csv = flags.format({"jsonl", "csv"}) == 1;
  print_filtered(invocation, fields, csv, [&](Record record) {
    add_wigner_fields(record, request, s);
    return csv ? limit_rows(record) : only(std::move(record));
  });
}

}  // namespace

Tool declare_tool() {
  return {"wigner",
          "Wigner limits, the errors of the punctured trapezoidal rule on monomials",
          {"-s S --degree D [--form E,F,G | FILE]",
           "--order P [--power p] [--offset q] [--form E,F,G | FILE]",
           "(-s S | --log) --degree D [--basis NUMBERS] [--shift X] [FILE]", "[FILE]"},
          {{"",
            {{"-s", "S", "The exponent of the limits; a real number."},
             {"--degree", "D",
              "Add the limits of all monomials of degree D: at most 48, or with a basis 24."},
             {"--order", "P", "Add all limits that the rule of order P needs."}}},
           power_options(),
           {"",
            {form_option(),
             {"--format", "jsonl|csv", "CSV has a row for each limit. Default: jsonl."}}},
           lattice_options(false)},
          {{"The limits of degree 4", "wigner -s 3 --degree 4 --form 1.25,0.375,0.875"},
           {"What a rule needs, handed on to stencil-weights",
            "wigner --order 5 --power 3 --offset 1 --form 1,0,2 | stencil-weights"},
           {"The limits of degree 2 on a cubic lattice, about a point between its nodes",
            "wigner -s 1 --degree 2 --basis 1,0,0,0,1,0,0,0,1 --shift 0.2,0,0.1"},
           {"Limits from the derivatives of Z, by Theorem 3",
            "epstein -s -1 --derivatives 3 --form 1,0.5,1 | wigner"}},
          run};
}

}  // namespace zq
