#include <fmt/format.h>

#include "accuracy/checked_rule.h"
#include "bench.h"
#include "correction/stream.h"
#include "geometry/shapes/catalogue.h"
#include "support/dispatch.h"
#include "wigner_batch.h"
#include "zeta/epstein.h"

namespace zq::bench {
namespace {

/// Planning and computing all rows, in microseconds a node.
double per_node(const Boundary& geometry, const std::vector<Kernel>& kernels,
                const CorrectionSettings& settings, int threads = 1) {
  const int repeats = geometry.nodes() > 200'000 || settings.refinement ? 3 : 15;
  const double time = seconds(threads, repeats, [&] {
    const auto rule = make_rule(geometry, kernels, settings);
    stream_rows(*rule, pieces_of(geometry, Range{0, geometry.nodes()}, rule->piece_size()),
                settings.observer, [](Index, RowBlock&) {});
  });
  return 1e6 * time / static_cast<double>(geometry.nodes());
}

/// Reports a rule's time a node, which it returns, and how the check, threads and size change it.
double profile(const std::string& label, const Boundary& geometry,
               const std::vector<Kernel>& kernels, const CorrectionSettings& settings) {
  const double base = per_node(geometry, kernels, settings);
  report(label, base, "us a node");
  report("  over the same without the divergence check",
         base / per_node(geometry, kernels,
                         {{.scheme = settings.choice.scheme,
                           .order = settings.choice.order,
                           .check_divergence = false}}),
         "times");
  report("  speed of two threads over one", base / per_node(geometry, kernels, settings, 2),
         "times");
  report("  time a node at 906x453 over 160x80",
         per_node(wobbly_torus(906, 453), kernels, settings) / base, "times");
  return base;
}

void compare_schemes(const Boundary& geometry, const std::string& label,
                     const std::vector<Kernel>& kernels) {
  for (const int order : {3, 5, 7, 9, 13}) {
    const double compact = per_node(geometry, kernels, {{Scheme::compact, order}});
    report(
        fmt::format("{}, order {}: compact, {:.2f} us a node, over unified", label, order, compact),
        compact / per_node(geometry, kernels, {{Scheme::unified, order}}), "times");
  }
}

}  // namespace

void zeta() {
  const Body geometry = wobbly_torus(160, 80);
  std::vector<Form> forms(geometry.nodes());
  for (Index node = 0; node < geometry.nodes(); ++node)
    forms[node] = geometry.first_fundamental_form(node);
  const double scale = 1e6 / static_cast<double>(forms.size());
  for (const auto& [label, key] : {std::pair("Z(1)", WignerKey{1, 0}),
                                   std::pair("the 21 limits of degree 20", WignerKey{15, 20})}) {
    WignerPlan plan;
    plan.add(key);
    report(fmt::format("{}, for a batch of forms", label),
           scale * seconds(1, 20, [&] { wigner_batch(plan, forms); }), "us a form");
    const auto one_by_one = [&, key = key] {
      for (const Form& form : forms) wigner_limits(Lattice(form), {key});
    };
    report(fmt::format("{}, in extended precision", label), scale * seconds(1, 1, one_by_one),
           "us a form");
  }
}

void weights() {
  const Body geometry = wobbly_torus(160, 80);
  const auto four =
      surface_kernels({"helmholtz-slp", "helmholtz-dlp", "helmholtz-slpn", "helmholtz-dlpn"});
  const CorrectionSettings unified{{Scheme::unified, 7}};
  const double base =
      profile("four Helmholtz kernels, order 7, unified, 160x80", geometry, four, unified);
  const std::vector<std::string> sets = instruction_sets();
  for (std::size_t k = 1; k < sets.size(); ++k) {
    use_instruction_set(sets[k]);
    report(fmt::format("  speed of {} over {}", sets[0], sets[k]),
           per_node(geometry, four, unified) / base, "times");
  }
  use_instruction_set(sets[0]);
  profile("the same, compact", geometry, four, {{Scheme::compact, 7}});
  compare_schemes(geometry, "four kernels", four);
  for (const std::string name : {"laplace-slp", "laplace-dlp", "stokes-dlp"})
    compare_schemes(geometry, name, surface_kernels({name}));
}

void refined() {
  const std::vector<Kernel> kernels = surface_kernels({"laplace-dlp"});
  for (const Index rings : {32, 64, 224}) {
    const Boundary blob = named_shape("blob").discretize({2 * rings, rings});
    const CorrectionSettings settings = check_rule(blob, kernels, {.tolerance = 1e-8}).settings;
    report(fmt::format("double layer to 8 digits on a blob of {} nodes", blob.nodes()),
           per_node(blob, kernels, settings), "us a node");
  }
}

void curves() {
  for (const std::string name : {"laplace-dlpn", "helmholtz-dlpn"}) {
    const auto kernels = make_kernels({name}, 2, {Complex(20), {}, {}, {}});
    for (const Index nodes : {100'000, 1'000'000}) {
      report(fmt::format("{}, order 32, N = {}", name, nodes),
             per_node(named_shape("starfish").discretize({nodes, 0}), kernels,
                      {{Scheme::unified, 32}}),
             "us a node");
    }
  }
}

}  // namespace zq::bench
