#include "zeta/epstein.h"

#include "common/filter.h"
#include "common/options.h"
#include "filters/zeta_fields.h"
#include "support/limits.h"

namespace zq {
namespace {

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  Record fields;
  if (const auto s = flags.complex("-s")) {
    check_epstein_exponent(*s);
    fields.set("s", *s, s->imag() != 0);
  }
  if (const auto count = flags.integer("--derivatives", 0, limits::kDerivatives))
    fields.set("derivatives", *count);
  if (flags.has("--direction")) fields.set_reals("direction", flags.reals("--direction", 3));
  print_filtered(invocation, fields, flags.format({"jsonl", "csv"}) == 1, [](Record record) {
    add_epstein_fields(record);
    return only(std::move(record));
  });
}

}  // namespace

Tool declare_tool() {
  return {
      "epstein",
      "the Epstein zeta function Z(s; E, F, G) and its derivatives",
      {"-s S [--derivatives n [--direction L,M,N]] [--form E,F,G | FILE]"},
      {{"",
        {{"-s", "S",
          "The exponent, such as 1 or 1+3i, with |Re S| <= 100, |Im S| <= 50 and S not 2."},
         {"--derivatives", "n",
          "Add the partial derivatives in E, F and G up to order n, at most 20."},
         {"--direction", "L,M,N", "Also add the derivatives along this direction in (E, F, G)."},
         form_option(),
         {"--format", "jsonl|csv", "Default: jsonl."}}}},
      {{"Z(1) for the square lattice", "epstein -s 1 --form 1,0,1"},
       {"Derivatives for a table of forms",
        R"(printf 'E,F,G\n1,0.5,1\n2,0,1\n' | epstein -s -1 --derivatives 2)"},
       {"Z(1) at every node of a surface",
        "discretize torus --size 16x8 --format jsonl | epstein -s 1 -o zeta.csv"}},
      run};
}

}  // namespace zq
