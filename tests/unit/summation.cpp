#include "helpers.h"
#include "summation/block_sum.h"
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
  const std::vector<Kernel> kernels =
      make_kernels(each.names, geometry.dimension(), waves(each.wavenumber));
  const Index rows = kernels[0].signature.rows;
  Random random;
  std::vector<Field> densities(kernels.size());
  for (Field& density : densities)
    density = shifted(
        random.field(geometry.nodes() * kernels[0].signature.columns, kernels[0].complex()), {0.3});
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
  for (double& last : targets.cloud.points.axis[geometry.dimension() - 1]) last += height;
  return targets;
}

std::vector<Columns> random_columns(const KernelSum& sum, Index nodes, Index columns,
                                    bool complex) {
  Random random;
  const Index size = nodes * sum.group().first().signature.columns * columns;
  std::vector<Columns> densities;
  for (Index input = 0; input < sum.group().inputs(); ++input)
    densities.emplace_back(columns, random.field(size, complex));
  return densities;
}

/// One column of one output, from a direct sum of its own for each kernel.
Field kernel_by_kernel(const KernelGroup& group, const Body& geometry, const Targets& targets,
                       const std::vector<Columns>& densities, Index output, Index column) {
  Columns total = Columns::zeros(targets.cloud.size() * group.at(output, 0).signature.rows, 1);
  for (Index input = 0; input < group.inputs(); ++input) {
    const KernelSum alone({group.at(output, input)}, sources_of(geometry), targets,
                          {Summation::direct});
    total.add(1, alone.apply(std::vector<Field>{densities[input].column(column)}));
  }
  return total.values;
}

/// Checks each column of each output of one pass.
void check_columns(const Body& geometry, const Targets& targets, const Case& each,
                   const SumSettings& settings, bool complex) {
  CAPTURE(join(each.names));
  CAPTURE(settings.columns);
  CAPTURE(complex);
  const KernelSum sum(make_kernels(each.names, geometry.dimension(), waves(each.wavenumber)),
                      sources_of(geometry), targets, settings);
  const auto densities = random_columns(sum, geometry.nodes(), settings.columns, complex);
  const std::vector<Columns> results = sum.apply(densities);
  REQUIRE(std::ssize(results) == sum.group().outputs());
  for (Index output = 0; output < sum.group().outputs(); ++output) {
    for (Index column = 0; column < settings.columns; ++column) {
      const double error =
          mismatch(results[output].column(column),
                   kernel_by_kernel(sum.group(), geometry, targets, densities, output, column));
      CHECK(error < settings.tolerance);
      // An error at round-off would mean that no expansion was used.
      if (sum.is_fast()) CHECK(error > 1e-14);
    }
  }
}

const std::vector<Case>& groups() {
  static const std::vector<Case> cases{
      {{"laplace-slp"}, 0},
      {{"laplace-gradient"}, 0},
      {{"laplace-slp", "laplace-slpn"}, 0},
      {{"laplace-slp", "laplace-dlp", "laplace-slpn", "laplace-dlpn"}, 0},
      {{"helmholtz-slp"}, 3},
      {{"helmholtz-dlp", "helmholtz-dlpn"}, 1},
      {{"helmholtz-slp", "helmholtz-dlp", "helmholtz-slpn", "helmholtz-dlpn"}, {3, 0.5}},
      {{"stokes-slp", "stokes-dlp"}, 0}};
  return cases;
}

const std::vector<Case>& surface_groups() {
  static const std::vector<Case> cases{{{"biot-savart"}, 0},
                                       {{"maxwell-efie"}, 2},
                                       {{"maxwell-mfie"}, {2, 0.5}},
                                       {{"maxwell-efie", "maxwell-mfie"}, 2}};
  return cases;
}

/// The matrices of a group, row by row, with complex entries even for real kernels.
std::vector<Field> matrices_of(const KernelGroup& group, const Sources& sources,
                               const Targets& targets, Range range) {
  std::vector<Field> matrices(group.kernels().size());
  std::vector<EntryLayout> layouts;
  for (const Kernel& kernel : group.kernels()) {
    const Index width = sources.cloud.size() * kernel.signature.columns;
    Field& matrix = matrices[layouts.size()];
    matrix.resize(range.size() * kernel.signature.rows * width);
    layouts.push_back({.first = reinterpret_cast<double*>(matrix.data()),
                       .target_stride = 2 * width * kernel.signature.rows,
                       .source_stride = Index{2} * kernel.signature.columns,
                       .row_stride = 2 * width,
                       .column_stride = 2});
  }
  write_entries(group, sources.cloud, sources.weights, targets, range, layouts);
  return matrices;
}

void check_entries(const Body& geometry, const Case& each) {
  CAPTURE(join(each.names));
  const KernelGroup group(make_kernels(each.names, geometry.dimension(), waves(each.wavenumber)),
                          2 * bounding_ball(geometry.points()).radius);
  const Range range{3, 22};
  const auto matrices = matrices_of(group, sources_of(geometry), all_nodes(geometry), range);
  for (std::size_t k = 0; k < matrices.size(); ++k) {
    const Kernel& kernel = group.kernels()[k];
    const Field density = Random().field(geometry.nodes() * kernel.signature.columns, true);
    Field product(range.size() * kernel.signature.rows);
    for (std::size_t n = 0; n < matrices[k].size(); ++n)
      product[n / density.size()] += matrices[k][n] * density[n % density.size()];
    const Field sum =
        KernelSum({kernel}, sources_of(geometry), all_nodes(geometry), {Summation::direct})
            .apply(std::vector<Field>{density});
    const auto first = sum.begin() + range.first * kernel.signature.rows;
    CHECK(mismatch(product, Field(first, first + std::ssize(product))) < 1e-13);
  }
}

}  // namespace

TEST_SUITE("summation") {
  TEST_CASE("a direct pass of many columns and outputs equals a sum for each") {
    const Body surface = shape("wobbly-torus", {19, 9});
    const Body curve = lopsided_curve(101);
    const auto check = [](const Body& geometry, const Case& each) {
      for (const Index columns : {1, 2, 11}) {
        for (const bool complex : {false, true})
          check_columns(geometry, all_nodes(geometry), each, {Summation::direct, 1e-13, columns},
                        complex);
      }
    };
    for_each_instruction_set([&] {
      for (const Case& each : groups()) {
        check(surface, each);
        check(curve, each);
      }
      for (const Case& each : surface_groups()) check(surface, each);
    });
  }

  TEST_CASE("a fast pass of many columns and outputs meets the tolerance in each") {
    const Body ring = shape("torus", {400, 10}, {{"major", 8}, {"minor", 0.2}});
    const Targets targets = nodes_as_targets(ring, every(1, ring.nodes() / 5));
    for (const std::vector<Case>& cases : {groups(), surface_groups()}) {
      for (const Case& each : cases) {
        check_columns(ring, targets, each, {Summation::fast, 1e-3, 1}, true);
        check_columns(ring, targets, each, {Summation::fast, 1e-3, 3}, false);
        check_columns(ring, targets, each, {Summation::fast, 1e-3, 5}, true);
      }
    }
  }

  TEST_CASE("the entries of a matrix give the direct sum") {
    const Body surface = shape("wobbly-torus", {11, 7});
    for_each_instruction_set([&] {
      for (const Case& each : groups()) {
        check_entries(surface, each);
        check_entries(lopsided_curve(45), each);
      }
      for (const Case& each : surface_groups()) check_entries(surface, each);
    });
  }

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
                                  {{"maxwell-efie"}, 5},
                                  {{"maxwell-mfie"}, {8, 1}},
                                  {{"stokes-slp"}, 0},
                                  {{"stokes-slp", "stokes-dlp"}, 0}};
    for (const Case& each : cases) {
      sweep(geometry, all_nodes(geometry), each, {1e-3, 1e-6, 1e-9, 1e-12});
      sweep(geometry, lifted(geometry, 1.5), each, {1e-3, 1e-12});
    }
  }

  TEST_CASE("the fast sum on curves meets every tolerance, at any frequency") {
    const Body geometry = shape("starfish", {6000, 0});
    const std::vector<Case> cases{{{"laplace-slp"}, 0},
                                  {{"laplace-dlp"}, 0},
                                  {{"laplace-slpn", "laplace-dlpn"}, 0},
                                  {{"laplace-gradient"}, 0},
                                  {{"helmholtz-slp"}, 1e-9},
                                  {{"helmholtz-slp"}, 50},
                                  {{"helmholtz-slp", "helmholtz-dlp"}, 1500},
                                  {{"helmholtz-dlp"}, {-25, 1}},
                                  {{"helmholtz-slpn"}, {0, 30}},
                                  {{"helmholtz-dlpn"}, {3, 4}},
                                  {{"helmholtz-slpn", "helmholtz-dlpn"}, {400, 1}},
                                  {{"stokes-slp"}, 0},
                                  {{"stokes-slp", "stokes-dlp"}, 0}};
    for (const Case& each : cases) {
      sweep(geometry, all_nodes(geometry), each, {1e-3, 1e-6, 1e-9, 1e-12});
      sweep(geometry, lifted(geometry, 3), each, {1e-3, 1e-11});
    }
  }

  TEST_CASE("the fast sum on curves takes many columns, with each instruction set") {
    const Body geometry = shape("starfish", {1500, 0});
    for_each_instruction_set([&] {
      for (const Case& each : groups()) {
        for (const bool complex : {false, true})
          check_columns(geometry, all_nodes(geometry), each, {Summation::fast, 1e-5, 3}, complex);
      }
    });
  }

  TEST_CASE("the fast sum on curves copes with nodes that crowd toward a corner") {
    // Two rays, whose steps shrink in proportion from 1 to 1e-11 of the way to their corner.
    constexpr Index kNodes = 8000;
    Sources sources;
    for (Index k = 0; k < kNodes; ++k) {
      const double r = std::pow(1e-11, static_cast<double>(k) / kNodes);
      const Complex ray = std::polar(1.0, k % 2 == 0 ? 0.3 : 1.1);
      const Vec3 point{0.4 + r * ray.real(), r * ray.imag() - 0.7, 0};
      const Vec3 normal{ray.imag(), -ray.real(), 0};
      for (int c = 0; c < 3; ++c) {
        sources.cloud.points.axis[c].push_back(point[c]);
        sources.cloud.normals.axis[c].push_back(normal[c]);
      }
      sources.weights.push_back(r);
    }
    const std::vector<Index> all = every(1, kNodes);
    const Targets targets{sources.cloud, {all.begin(), all.end()}};
    for (const std::string pde : {"laplace", "helmholtz", "stokes"}) {
      CAPTURE(pde);
      const auto kernels = make_kernels({pde + "-slp", pde + "-dlp"}, 2, waves(20));
      const std::vector<Field> densities(2,
                                         Random().field(kNodes * kernels[0].signature.rows, true));
      const KernelSum direct(kernels, sources, targets, {Summation::direct});
      const KernelSum fast(kernels, sources, targets, {Summation::fast, 1e-9});
      CHECK(mismatch(fast.apply(densities), direct.apply(densities)) < 1e-9);
      CHECK(fast.cost() < direct.cost() / 2);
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

  TEST_CASE("the fast sum of a single layer does not overshoot its tolerance by far") {
    const Body geometry = shape("sphere", {112, 56});
    for (const Case& each : std::vector<Case>{{{"laplace-slp"}, 0}, {{"helmholtz-slp"}, 20}}) {
      const std::vector<Kernel> kernels = make_kernels(each.names, 3, waves(each.wavenumber));
      const std::vector<Field> density{Random().field(geometry.nodes(), kernels[0].complex())};
      const auto sum = [&](const SumSettings& settings) {
        return KernelSum(kernels, sources_of(geometry), all_nodes(geometry), settings)
            .apply(density);
      };
      const Field exact = sum({Summation::direct});
      for (const double tolerance : {1e-4, 1e-8}) {
        const double error = mismatch(sum({Summation::fast, tolerance}), exact);
        CHECK(error < tolerance / 3);
        CHECK(error > tolerance / 300);
      }
    }
  }

  TEST_CASE("a fast sum does not depend on the sums that came before it") {
    const Body geometry = shape("wobbly-torus", {90, 45});
    const std::vector<Field> density{Random().field(geometry.nodes(), true)};
    const auto sum = [&](double wavenumber, double tolerance) {
      return KernelSum({kernel("helmholtz-slp", 3, waves(wavenumber))}, sources_of(geometry),
                       all_nodes(geometry), {Summation::fast, tolerance})
          .apply(density);
    };
    const Field first = sum(4.25, 1e-3);
    CHECK(mismatch(sum(4.25, 1e-7), first) > 1e-9);
    CHECK(mismatch(sum(4.5, 1e-3), first) > 1e-2);
    CHECK(sum(4.25, 1e-3) == first);
  }

  TEST_CASE("a direct wave is right to the round-off of its phase") {
    Targets targets;
    for (Index k = 1; k <= 2001; ++k) {
      targets.cloud.points.axis[0].push_back(std::pow(1.005, k) / 64);
      for (const int c : {1, 2}) targets.cloud.points.axis[c].push_back(0);
    }
    Sources origin;
    for (std::vector<double>& axis : origin.cloud.points.axis) axis.push_back(0);
    for_each_instruction_set([&] {
      for (const Complex wavenumber : {Complex(1), Complex(-37), Complex(900, 0.01)}) {
        const Field values =
            KernelSum({kernel("helmholtz-slp", 3, waves(wavenumber))}, origin, targets, {})
                .apply(std::vector<Field>{{1}});
        bool right = true;
        for (Index k = 0; k < targets.cloud.size(); ++k) {
          const Extended r = targets.cloud.points[k][0];
          const ExtendedComplex phase = ExtendedComplex(Complex(0, 1) * wavenumber) * r;
          const Complex exact(std::exp(phase) / (4 * kExtendedPi * r));
          right &= mismatch(values[k], exact) < 1e-15 * (1 + std::abs(phase));
        }
        CHECK(right);
      }
    });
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
    const Body middling = shape("sphere", {112, 56});
    const auto helmholtz = [&](Index targets, Index columns) {
      return KernelSum({kernel("helmholtz-slp", 3, waves(5))}, sources_of(middling),
                       nodes_as_targets(middling, every(1, targets)),
                       {.tolerance = 1e-8, .columns = columns});
    };
    CHECK(helmholtz(middling.nodes(), 1).is_fast());
    CHECK(!helmholtz(50, 1).is_fast());
    CHECK(helmholtz(2000, 100).cost() < 25 * helmholtz(2000, 1).cost());
    CHECK(!is_fast("stokes-dlp-traction", large, Summation::automatic));
    CHECK(mentions(refusal([&] { is_fast("stokes-dlp-traction", large, Summation::fast); }),
                   "no fast sum"));
    CHECK(is_fast("laplace-slp", shape("circle", {5000, 0}), Summation::automatic));
    CHECK(!is_fast("laplace-slp", shape("circle", {50, 0}), Summation::automatic));
  }
}

}  // namespace zq::test
