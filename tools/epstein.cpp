#include "zeta/epstein.h"

#include <atomic>

#include "common/filter.h"
#include "common/options.h"
#include "filters/zeta_fields.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

void run(const Invocation& invocation) {
  const Settings& flags = invocation.flags;
  Record fields;
  if (const auto s = flags.complex("-s")) {
    check_epstein_exponent(*s, flags.has("--form") ? std::optional(2) : std::nullopt);
    fields.set("s", *s, s->imag() != 0);
  }
  if (const auto count = flags.integer("--derivatives", 0, limits::kDerivatives))
    fields.set("derivatives", *count);
  if (flags.has("--direction")) fields.set_reals("direction", flags.reals("--direction", 3));
  const bool csv = flags.format({"jsonl", "csv"}) == 1;
  std::atomic<Index> cancelled = 0;
  print_filtered(invocation, fields, csv, [&](Record record) {
    if (!add_epstein_fields(record, csv)) ++cancelled;
    return only(std::move(record));
  });
  if (cancelled > 0)
    warn("{} of the sums cancel, and have fewer than 13 digits; see their estimated_error",
         cancelled.load());
}

}  // namespace

Tool declare_tool() {
  return {
      "epstein",
      "the Epstein zeta function of a quadratic form or of any lattice",
      {"-s S [--derivatives n [--direction L,M,N]] [--form E,F,G | FILE]",
       "-s S [--basis NUMBERS] [--shift X] [--phase Y] [--regularized] [FILE]"},
      {{"",
        {{"-s", "S", "The exponent, such as 1 or 1+3i, with |Re S| <= 100 and |Im S| <= 50."},
         {"--derivatives", "n",
          "Add the partial derivatives in E, F and G up to order n, at most 20."},
         {"--direction", "L,M,N", "Also add the derivatives along this direction in (E, F, G)."},
         form_option(),
         {"--format", "jsonl|csv", "Default: jsonl."}}},
       lattice_options(true)},
      {{"Z(1) for the square lattice", "epstein -s 1 --form 1,0,1"},
       {"Derivatives for a table of forms",
        R"(printf 'E,F,G\n1,0.5,1\n2,0,1\n' | epstein -s -1 --derivatives 2)"},
       {"Madelung's constant of rock salt",
        "epstein -s 1 --basis 1,0,0,0,1,0,0,0,1 --phase 0.5,0.5,0.5"},
       {"A band of dipoles on a chain, from a table of phases",
        R"(printf 'phase\n0.1\n0.2\n0.3\n' | epstein -s 3 --basis 1 --format csv -)"},
       {"Z(1) at every node of a surface",
        "discretize torus --size 16x8 --format jsonl | epstein -s 1 -o zeta.csv"}},
      run};
}

}  // namespace zq
