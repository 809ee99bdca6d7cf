#include <fmt/format.h>

#include "bench.h"
#include "geometry/shapes/catalogue.h"
#include "solve/fields.h"
#include "support/dispatch.h"
#include "support/messages.h"
#include "support/stopwatch.h"

namespace zq::bench {
namespace {

/// A smooth density for each kernel.
std::vector<Field> densities_for(const Body& geometry, const std::vector<Kernel>& kernels) {
  std::vector<Field> densities;
  for (const Kernel& kernel : kernels) {
    Field& density = densities.emplace_back();
    for (Index node = 0; node < geometry.nodes(); ++node) {
      for (int c = 0; c < kernel.signature.columns; ++c) {
        const Complex wave = std::polar(1.0, dot(geometry.points()[node], Vec3{3, 2, 1}) + c +
                                                 static_cast<double>(densities.size()));
        density.push_back(kernel.complex() ? wave : wave.real());
      }
    }
  }
  return densities;
}

std::vector<Kernel> layers_of(const std::string& pde) {
  return surface_kernels({pde + "-slp", pde + "-dlp"});
}

/// Over all nodes, relative to the largest value.
double achieved_error(const Body& geometry, const std::vector<Kernel>& kernels,
                      const std::vector<Field>& densities, const Field& values) {
  const KernelSum direct(kernels, sources_of(geometry),
                         nodes_as_targets(geometry, every(1, geometry.nodes())),
                         {Summation::direct});
  return relative_error(values, direct.apply(densities));
}

struct Pass {
  std::vector<std::string> names;
  Size size;
  double wavenumber = 0;
  Index columns = 1;
};

/// Times passes on a sphere both ways. A fair model of cost gives each the same time for a unit.
void passes_of_solves() {
  const std::vector<Pass> passes{
      {{"laplace-slp"}, {128, 64}},
      {{"laplace-slp"}, {88, 44}, 0, 100},
      {{"stokes-dlp"}, {144, 72}},
      {{"helmholtz-slp"}, {128, 64}, 30},
      {{"helmholtz-slp"}, {88, 44}, 5, 100},
      {{"helmholtz-slpn", "helmholtz-dlpn"}, {64, 32}, 10},
      {{"helmholtz-slpn", "helmholtz-dlpn"}, {128, 64}, 30},
      {{"helmholtz-slp", "helmholtz-dlp", "helmholtz-slpn", "helmholtz-dlpn"}, {128, 64}, 30}};
  for (const Pass& pass : passes) {
    const Body sphere = named_shape("sphere").discretize(pass.size);
    KernelParameters parameters;
    if (pass.wavenumber != 0) parameters.wavenumber = pass.wavenumber;
    const std::vector<Kernel> kernels = make_kernels(pass.names, 3, parameters);
    fmt::print("  {}, N = {}, kappa = {}, columns = {}\n", join(pass.names), sphere.nodes(),
               pass.wavenumber, pass.columns);
    for (const Summation summation : {Summation::direct, Summation::fast}) {
      const KernelSum sum(kernels, sources_of(sphere),
                          nodes_as_targets(sphere, every(1, sphere.nodes())),
                          {summation, 1e-8, pass.columns});
      const std::vector<Columns> densities(
          sum.group().inputs(),
          Columns::of(std::vector<Field>(pass.columns, densities_for(sphere, kernels)[0])));
      const double time = seconds(1, 3, [&] { std::ignore = sum.apply(densities); });
      report(sum.is_fast() ? "  fast" : "  direct", time, "s");
      report("    for a unit of its cost", 1e9 * time / sum.cost(), "ns");
    }
  }
}

}  // namespace

void direct_sums() {
  const Body geometry = wobbly_torus(160, 80);
  const double pairs = std::pow(static_cast<double>(geometry.nodes()), 2);
  for (const std::string pde : {"laplace", "helmholtz", "stokes"}) {
    const std::vector<Kernel> kernels = layers_of(pde);
    const std::vector<Field> densities = densities_for(geometry, kernels);
    const auto time = [&](int threads, int repeats) {
      const KernelSum sum(kernels, sources_of(geometry),
                          nodes_as_targets(geometry, every(1, geometry.nodes())),
                          {Summation::direct});
      return seconds(threads, repeats, [&] { std::ignore = sum.apply(densities); });
    };
    const double base = time(1, 7);
    report(pde + " single plus double layer, 160x80", pairs / base, "pairs a second");
    report("  speed of two threads over one", base / time(2, 7), "times");
    const std::vector<std::string> sets = instruction_sets();
    for (std::size_t k = 1; k < sets.size(); ++k) {
      use_instruction_set(sets[k]);
      report(fmt::format("  speed of {} over {}", sets[0], sets[k]), time(1, 1) / base, "times");
    }
    use_instruction_set(sets[0]);
  }
}

void fast_sums() {
  passes_of_solves();
  for (const Index nu : {320, 640}) {
    const Body geometry = wobbly_torus(nu, nu / 2);
    for (const std::string pde : {"laplace", "helmholtz", "stokes"}) {
      const std::vector<Kernel> kernels = layers_of(pde);
      const std::vector<Field> densities = densities_for(geometry, kernels);
      std::optional<KernelSum> sum;
      const double planning = seconds(1, 1, [&] {
        sum.emplace(kernels, sources_of(geometry),
                    nodes_as_targets(geometry, every(1, geometry.nodes())),
                    SumSettings{Summation::fast, 1e-8});
      });
      Field values;
      const double base = seconds(1, 2, [&] { values = sum->apply(densities); });
      report(
          fmt::format("{} single plus double layer, N = {}, tolerance 1e-8", pde, geometry.nodes()),
          base, "s");
      // The direct sum would take minutes on the larger grid.
      if (nu == 320)
        report("  achieved error", achieved_error(geometry, kernels, densities, values), "");
      report("  planning, once", planning, "s");
      report("  speed of two threads over one",
             base / seconds(2, 2, [&] { values = sum->apply(densities); }), "times");
    }
  }
}

void fast_sums_on_curves() {
  const std::vector<std::tuple<std::string, Index, double>> cases{
      {"laplace", 100000, 0},     {"laplace", 1000000, 0},    {"stokes", 100000, 0},
      {"helmholtz", 100000, 25},  {"helmholtz", 1000000, 25}, {"helmholtz", 10000, 600},
      {"helmholtz", 100000, 6000}};
  for (const auto& [pde, size, wavenumber] : cases) {
    const Body starfish = named_shape("starfish").discretize({size, 0});
    const Index nodes = starfish.nodes();
    KernelParameters parameters;
    if (wavenumber != 0) parameters.wavenumber = wavenumber;
    const std::vector<Kernel> kernels = make_kernels({pde + "-slp", pde + "-dlp"}, 2, parameters);
    const std::vector<Field> densities = densities_for(starfish, kernels);
    std::optional<KernelSum> sum;
    const double planning = seconds(1, 2, [&] {
      sum.emplace(kernels, sources_of(starfish), nodes_as_targets(starfish, every(1, nodes)),
                  SumSettings{Summation::fast, 1e-9});
    });
    Field values;
    const double time = seconds(1, 3, [&] { values = sum->apply(densities); });
    report(fmt::format("{} layers, N = {}, kappa = {}, tolerance 1e-9", pde, nodes, wavenumber),
           time, "s");
    report("  planning, once", planning, "s");
    report("  for a unit of its cost", 1e9 * time / sum->cost(), "ns");

    constexpr Index kSamples = 1000;
    const std::vector<Index> some = every(nodes / kSamples, nodes);
    const KernelSum direct(kernels, sources_of(starfish), nodes_as_targets(starfish, some),
                           {Summation::direct});
    Field exact;
    report("  a direct pair",
           1e9 * seconds(1, 1, [&] { exact = direct.apply(densities); }) /
               static_cast<double>(kSamples * nodes),
           "ns");
    const Index rows = kernels[0].signature.rows;
    Field sampled;
    for (const Index node : some)
      sampled.insert(sampled.end(), &values[node * rows], &values[node * rows] + rows);
    report("  error at 1000 nodes", relative_error(sampled, exact), "");
  }
}

}  // namespace zq::bench
