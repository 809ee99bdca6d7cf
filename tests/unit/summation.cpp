#include "helpers.h"
#include "support/threads.h"

namespace zq::test {
namespace {

struct Case {
  std::vector<std::string> names;
  Complex wavenumber;
};

/// Checks the fast sum against the direct one on every fifth target, for each tolerance.
void sweep(const Body& geometry, const Targets& targets, const Case& each,
           const std::vector<double>& tolerances) {
  CAPTURE(join(each.names));
  CAPTURE(each.wavenumber);
  const std::vector<Kernel> kernels = make_kernels(each.names, 3, waves(each.wavenumber));
  const Index rows = kernels[0].signature.rows;
  Random random;
  std::vector<Field> densities(kernels.size());
  for (Field& density : densities)
    density = shifted(random.field(geometry.nodes() * rows, kernels[0].complex()), {0.3});
  const std::vector<Index> sample = every(5, targets.cloud.size());
  Targets few{targets.cloud.select(sample), {}};
  if (!targets.punctures.empty()) few.punctures.assign(sample.begin(), sample.end());
  const Field exact =
      KernelSum(kernels, sources_of(geometry), few, {Summation::direct}).apply(densities);

  for (const double tolerance : tolerances) {
    CAPTURE(tolerance);
    const Field values =
        KernelSum(kernels, sources_of(geometry), targets, {Summation::fast, tolerance})
            .apply(densities);
    Field sampled(exact.size());
    for (Index k = 0; k < std::ssize(exact); ++k)
      sampled[k] = values[sample[k / rows] * rows + k % rows];
    CHECK(mismatch(sampled, exact) < tolerance);
    // An error at round-off would mean that no expansion was used.
    if (tolerance == 1e-3) CHECK(mismatch(sampled, exact) > 1e-13);
  }
}

Targets all_nodes(const Body& geometry) {
  return nodes_as_targets(geometry, every(1, geometry.nodes()));
}

Targets lifted(const Body& geometry, double height) {
  Targets targets{all_nodes(geometry).cloud, {}};
  for (double& z : targets.cloud.points.axis[2]) z += height;
  return targets;
}

}  // namespace

TEST_SUITE("summation") {
  TEST_CASE("the fast sum meets every tolerance, on and off the surface") {
    const Body geometry = shape("wobbly-torus", {180, 90});
    const std::vector<Case> cases{{{"laplace-slp"}, 0},
                                  {{"laplace-dlp"}, 0},
                                  {{"laplace-slpn"}, 0},
                                  {{"laplace-dlpn"}, 0},
                                  {{"helmholtz-slp"}, 50},
                                  {{"helmholtz-dlp"}, {-25, 1}},
                                  {{"helmholtz-slpn"}, 1e-9},
                                  {{"helmholtz-dlpn"}, {3, 4}},
                                  {{"helmholtz-slpn", "helmholtz-dlpn"}, {25, 1}},
                                  {{"stokes-slp"}, 0},
                                  {{"stokes-slp", "stokes-dlp"}, 0}};
    for (const Case& each : cases) {
      sweep(geometry, all_nodes(geometry), each, {1e-3, 1e-6, 1e-9, 1e-12});
      sweep(geometry, lifted(geometry, 1.5), each, {1e-3, 1e-12});
    }
  }

  TEST_CASE("the fast sum copes with long thin shapes, strong decay and a far origin") {
    const Body ring = shape("torus", {2400, 8}, {{"major", 30}, {"minor", 0.1}});
    for (const Case& each : std::vector<Case>{{{"laplace-slp", "laplace-dlp"}, 0},
                                              {{"helmholtz-slp"}, 2.5},
                                              {{"helmholtz-dlp"}, {0.15, 1}},
                                              {{"stokes-slp"}, 0}}) {
      sweep(ring, all_nodes(ring), each, {1e-4, 1e-12});
      sweep(ring, lifted(ring, 20), each, {1e-4, 1e-8, 1e-12});
    }
    Samples samples = shape("wobbly-torus", {160, 80}).samples();
    for (double& x : samples.points.axis[0]) x += 1e4;
    const Body far(samples);
    sweep(far, all_nodes(far), {{"stokes-slp"}, 0}, {1e-12});
    sweep(far, all_nodes(far), {{"helmholtz-slp"}, {0, 300}}, {1e-10});
  }

  TEST_CASE("sums agree across instruction sets, and to the bit across threads") {
    const Body geometry = shape("wobbly-torus", {100, 50});
    for (const std::string pde : {"laplace", "helmholtz", "stokes"}) {
      const std::vector<Kernel> kernels =
          make_kernels({pde + "-slp", pde + "-dlp"}, 3, waves({6, 1}));
      const std::vector<Field> densities(
          2, Random().field(geometry.nodes() * kernels[0].signature.rows, true));
      const auto sum = [&] {
        return KernelSum(kernels, sources_of(geometry), all_nodes(geometry),
                         {Summation::fast, 1e-3})
            .apply(densities);
      };
      const int threads = thread_count();
      set_thread_count(1);
      const Field serial = sum();
      set_thread_count(3);
      CHECK(sum() == serial);
      set_thread_count(threads);
      for_each_instruction_set([&] { CHECK(mismatch(sum(), serial) < 1e-13); });
    }
  }

  TEST_CASE("auto takes the faster way, and fast says where there is none") {
    const auto is_fast = [](const std::string& name, const Body& geometry, Summation summation) {
      return KernelSum({kernel(name, geometry.dimension())}, sources_of(geometry),
                       all_nodes(geometry), {summation})
          .is_fast();
    };
    const Body large = shape("torus", {300, 150});
    CHECK(is_fast("laplace-slp", large, Summation::automatic));
    CHECK(!is_fast("laplace-slp", shape("torus", {40, 20}), Summation::automatic));
    CHECK(!is_fast("stokes-dlp-traction", large, Summation::automatic));
    CHECK(mentions(refusal([&] { is_fast("stokes-dlp-traction", large, Summation::fast); }),
                   "no fast sum"));
    CHECK(mentions(refusal([&] {
                     is_fast("laplace-slp", shape("circle", {50, 0}), Summation::fast);
                   }),
                   "no fast sum"));
  }
}

}  // namespace zq::test
