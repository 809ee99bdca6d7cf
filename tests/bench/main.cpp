// Benchmarks of the library. Arguments choose sections; without any, all run.
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <limits>

#include "bench.h"
#include "geometry/shapes/catalogue.h"
#include "support/dispatch.h"
#include "support/heap.h"
#include "support/messages.h"
#include "support/stopwatch.h"
#include "support/threads.h"

namespace zq::bench {

double seconds(int threads, int repeats, const std::function<void()>& work) {
  set_thread_count(threads);
  double least = std::numeric_limits<double>::infinity();
  for (int k = 0; k < repeats; ++k) {
    const Stopwatch watch;
    work();
    least = std::min(least, watch.seconds());
  }
  return least;
}

void report(const std::string& what, double value, const std::string& unit) {
  fmt::print("  {:<62} {:>9.3g} {}\n", what, value, unit);
  std::ignore = std::fflush(stdout);
}

Body wobbly_torus(Index nu, Index nv) { return named_shape("wobbly-torus").discretize({nu, nv}); }

std::vector<Kernel> surface_kernels(const std::vector<std::string>& names) {
  return make_kernels(names, 3, {Complex(25, 1), {}, {}, {}});
}

}  // namespace zq::bench

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  using namespace zq::bench;
  zq::prepare_heap();
  const std::vector<std::pair<std::string, void (*)()>> sections{
      {"zeta", zeta},      {"weights", weights},   {"refined", refined},
      {"curves", curves},  {"writing", writing},   {"direct", direct_sums},
      {"fast", fast_sums}, {"gmres", iterations},  {"fast-curves", fast_sums_on_curves},
      {"solver", solver},  {"lattices", lattices}, {"rule", rule}};
  fmt::print("instruction sets: {}; one thread unless stated\n", zq::join(zq::instruction_sets()));
  report("peak floating-point rate of one core", peak_flops() / 1e9, "Gflop/s");
  for (const auto& [name, run] : sections) {
    if (argc > 1 && std::find(argv + 1, argv + argc, name) == argv + argc) continue;
    fmt::print("{}\n", name);
    run();
  }
}
