#include "accuracy/evaluate.h"
#include "geometry/location/sides.h"
#include "geometry/shapes/toroidal.h"
#include "helpers.h"
#include "study/identities.h"
#include "support/threads.h"

namespace zq::test {
namespace {

struct Refined {
  Field values;
  Budget budget;
};

Refined refined(const Boundary& boundary, const Kernel& each, const Field& density,
                const Places& places, double tolerance) {
  const Evaluation found =
      apply_kernel(atlas_of(boundary), each, density, places, {.tolerance = tolerance});
  return {found.values.values, found.budgets.at(0)};
}

Places all_nodes(const Boundary& boundary) { return {.nodes = every(1, boundary.nodes())}; }

/// For the field of sources outside, over all nodes.
std::vector<Measured> identities(const Boundary& boundary, Pde pde, Complex wavenumber,
                                 double tolerance) {
  const Problem problem{pde, Condition::dirichlet, Side::interior, "", {wavenumber, 1.3, {}, {}}};
  const Ball ball = bounding_ball(boundary.points());
  PointSources sources{Vectors(1), Field{1, -0.7, 0.4}};
  sources.positions.set(
      0, ball.centre + ball.radius * (boundary.dimension() == 2 ? Vec3{3, 2, 0} : Vec3{1, 0.5, 4}));
  sources.strengths.resize(problem.source_kernel(boundary.dimension()).signature.columns);
  return measure_identities(boundary, problem, {sources}, {.tolerance = tolerance},
                            every(1, boundary.nodes()));
}

void check_reached(const Measured& measured, double tolerance) {
  CHECK(measured.error < tolerance);
  CHECK(measured.error < 3 * measured.estimated_error);
}

/// A low wave in space, for each component.
Field smooth_density(const Body& body, const Kernel& each) {
  Field density;
  for (Index node = 0; node < body.nodes(); ++node) {
    for (int c = 0; c < each.signature.columns; ++c)
      density.emplace_back(std::cos(dot(body.points()[node], Vec3{0.5, 0.3, 0.4}) + c));
  }
  return density;
}

std::vector<Kernel> every_kernel(int dimension) {
  return make_kernels(kernel_names(dimension), dimension,
                      {Complex(1.5, 0.5), 1.3, 0.5, {}, {}, 0.3});
}

/// Some nodes of a grid, where a fixed rule on a much finer one gives the truth.
struct Comparison {
  static constexpr Index kFactor = 6;

  Comparison(const std::string& name, Size size)
      : body(shape(name, size)),
        finer(shape(name, body.grid().refined(kFactor).size())),
        nodes(every(body.dimension() == 2 ? 7 : 211, body.nodes())) {}

  [[nodiscard]] Field exact(const Kernel& each) const {
    std::vector<Index> same = nodes;
    for (Index& node : same)
      node = kFactor * (node % body.grid().nu + finer.grid().nu * (node / body.grid().nu));
    const Field density = smooth_density(finer, each);
    return CorrectedSum(
               finer, {each},
               {{{Scheme::automatic, body.dimension() == 2 ? 32 : 11}}, {Summation::direct}}, same)
        .apply(density)
        .values;
  }

  /// The larger of the two schemes', at an order so low that every row is refined.
  [[nodiscard]] double error_of_rows(const Kernel& each, const Field& truth) const {
    const Field density = smooth_density(body, each);
    Field errors;
    for (const Scheme scheme : {Scheme::automatic, Scheme::unified}) {
      const CorrectedSum rows(body, {each},
                              {{{scheme, body.dimension() == 2 ? 8 : 7}, Refinement{1e-9}}}, nodes);
      CHECK(rows.refined_rows() == std::ssize(nodes));
      errors.emplace_back(mismatch(rows.apply(density).values, truth));
    }
    return largest_size(errors);
  }

  Body body;
  Body finer;
  std::vector<Index> nodes;
};

/// A curve whose waist is 2 `gap` wide.
Body peanut(Index nodes, double gap) {
  Samples samples{{2, nodes}, Vectors(nodes), {}};
  for (Index k = 0; k < nodes; ++k) {
    const double t = 2 * kPi * (static_cast<double>(k) + 0.3) / static_cast<double>(nodes);
    samples.points.set(k, {std::cos(t), std::sin(t) * (gap + std::cos(t) * std::cos(t)), 0});
  }
  return Body(samples);
}

/// Beside points between the nodes, which a finer grid has.
Cloud beside(const Body& finer, Index stride, const std::vector<double>& heights) {
  Cloud cloud;
  Random random;
  for (const double height : heights) {
    for (const Index node : every(stride, finer.nodes())) {
      cloud.points.push_back(finer.points()[node] + height * finer.normals()[node]);
      const Vec3 any{random.uniform(-1, 1), random.uniform(-1, 1),
                     finer.dimension() == 3 ? random.uniform(-1, 1) : 0};
      cloud.normals.push_back((1 / length(any)) * any);
    }
  }
  return cloud;
}

}  // namespace

TEST_SUITE("refinement") {
  TEST_CASE("a window is the integral that defines it") {
    for (const double power : {3.0, 4.5, 7.0}) {
      const auto integral = [&](double t) {
        double sum = 0;
        for (int k = 0; k < 4000; ++k) {
          // Gauss's rule of two points on each panel.
          const int panel = k / 2;
          const double s = t * (panel + 0.5 + (k % 2 - 0.5) / std::sqrt(3.0)) /
                           2000;  // NOLINT(bugprone-integer-division)
          sum += t * std::pow(s, power - 1) * std::cyl_bessel_i(0, 28 * std::sqrt(1 - s * s));
        }
        return sum;
      };
      const Window window(power, 28);
      for (const double t : {0.1, 0.4, 0.8}) {
        double sum = 0;
        for (auto k = window.series.size(); k-- > 0;) sum = sum * (1 - t * t) + window.series[k];
        CHECK(std::abs(std::pow(t, power) * sum - integral(t) / integral(1)) < 1e-9);
      }
    }
  }

  TEST_CASE("a chart has the shape's points and tangents between the nodes") {
    for (const std::string name : {"stellarator", "quartic-patch"}) {
      const Body body = shape(name, {80, 20});
      const Body finer = shape(name, body.grid().refined(3).size());
      const Chart chart(body);
      for (Index node = 0; node < finer.nodes(); ++node) {
        const Index row = node / finer.grid().nu;
        const auto [point, du, dv] = chart.points().vector_at(
            {static_cast<double>(node % finer.grid().nu) / 3, static_cast<double>(row) / 3});
        // Near a patch's edge the formulas are one-sided, and magnify rounding.
        const bool edge = !body.closed() && finer.grid().steps_to_edge(node) < 9;
        const double gain = edge ? 100 : 1;
        CHECK(length(point - finer.points()[node]) < 3e-14 * gain);
        CHECK(length(du - 3 * finer.step(0, node)) + length(dv - 3 * finer.step(1, node)) <
              2e-12 * gain);
      }
    }
  }

  TEST_CASE("Green's identity on ridges has each number of digits, and says so") {
    const Boundary ridges = shape("stellarator", {160, 32});
    const Kernel single = kernel("laplace-slp", 3);

    const Cloud nodes{ridges.points(), ridges.normals()};
    PointSources far{Vectors(1), {1}};
    far.positions.set(0, {9, 4, 14});
    const Field u = source_field(single, far, nodes);
    const Field flux = source_field(kernel("laplace-slpn", 3), far, nodes);
    for (int digits = 3; digits <= 10; ++digits) {
      CAPTURE(digits);
      const double tolerance = std::pow(10.0, -digits);
      const Refined s = refined(ridges, single, flux, all_nodes(ridges), tolerance);
      const Refined d = refined(ridges, kernel("laplace-dlp", 3), u, all_nodes(ridges), tolerance);
      const double error = largest_size(plus(plus(s.values, -1, d.values), -0.5, u));
      const double estimate = s.budget.total() + d.budget.total();
      CHECK(error < tolerance * largest_size(u));
      CHECK(std::max(s.budget.total() / s.budget.size, d.budget.total() / d.budget.size) <=
            tolerance);
      CHECK(error < 3 * estimate);
      CHECK(estimate < 100 * error);
    }
  }

  TEST_CASE("slender cells, coarse grids and near contact are cured alike") {
    const Body narrow =
        toroidal_boundary({{{0, 0, 3, 0, 0, 0}, {0, 1, 1, 0, 0, 0.2501}, {0, 3, 0, 0, 0, 0.25}}, 1})
            .discretize({48, 41});
    for (const Body& body :
         {shape("torus", {24, 300}), shape("torus", {24, 16}), narrow, peanut(96, 1e-5),
          shape("ellipse", {48, 0}, {{"a", 1}, {"b", 0.02}})}) {
      CAPTURE(body.grid().size().text());
      const std::vector<Measured> found = identities(body, Pde::laplace, 0, 1e-7);
      CHECK(found[0].refined_rows > 0);
      check_reached(found[0], 2e-7);
      CHECK(found[1].error < 3 * found[1].estimated_error);
    }
  }

  TEST_CASE("two bodies may nearly touch") {
    Samples moved = shape("torus", {44, 24}).samples();
    for (double& z : moved.points.axis[2]) z += 1.001;
    const Boundary boundary({shape("torus", {40, 26}), Body(moved)});
    for (const Measured& measured : identities(boundary, Pde::laplace, 0, 1e-7))
      check_reached(measured, 1e-6);
    const Field ones(boundary.nodes(), 1.0);
    const CorrectedSum rows(boundary, {kernel("laplace-dlp", 3)},
                            {{{Scheme::automatic}, Refinement{1e-8}}});
    CHECK(largest_size(shifted(rows.apply(ones).values, {0.5})) < 1e-7);
  }

  TEST_CASE("every kernel agrees with a fixed rule on a much finer grid, with and without rows") {
    const Comparison curve("ellipse", {60, 0});
    const Comparison torus("torus", {60, 30});
    for (const Comparison* on : {&curve, &torus}) {
      for (const Kernel& each : every_kernel(on->body.dimension())) {
        CAPTURE(each.name);
        const Field exact = on->exact(each);
        const Field density = smooth_density(on->body, each);
        for_each_instruction_set([&] {
          CHECK(mismatch(refined(on->body, each, density, {.nodes = on->nodes}, 1e-8).values,
                         exact) < 1e-8);
          if (each.name != "maxwell-efie") CHECK(on->error_of_rows(each, exact) < 1e-7);
        });
      }
    }
    // Rows interpolate on 16 nodes, and promise their digits for waves of 20 nodes. The tangential
    // part times the area has three more turns about the tube than the density, so on 30 nodes it
    // has waves of fewer than 10, and this kernel differentiates them twice. That error falls like
    // about the 14th power of the step, whatever the tolerance.
    const Kernel efie = make_kernel(Pde::maxwell, "efie", 3, {Complex(1.5, 0.5), {}, {}, {}});
    const Comparison finer("torus", {60, 40});
    const Field exact = finer.exact(efie);
    const double coarse = torus.error_of_rows(efie, torus.exact(efie));
    for_each_instruction_set([&] {
      const double fine = finer.error_of_rows(efie, exact);
      CHECK(fine < 1e-7);
      CHECK(fine < coarse * std::pow(30.0 / 40, 12));
    });
  }

  TEST_CASE("a row is short where that serves, and the same in any range") {
    const Boundary boundary = shape("wobbly-torus", {160, 80});
    const std::vector<Kernel> kernels{kernel("laplace-slp", 3), kernel("laplace-dlp", 3)};
    const auto rule = make_rule(boundary, kernels, {{Scheme::compact, 11}, Refinement{1e-8}});
    RowBlock wide;
    rule->compute({3200, 3300}, wide);
    CHECK(wide.refined > 0);
    CHECK(wide.refined < 100);
    SparseRows all;
    assemble(wide.kernels[1], all);
    Index short_rows = 0;
    for (Index k = 0; k < 100; ++k) {
      RowBlock one;
      rule->compute({3200 + k, 3201 + k}, one);
      CHECK(std::ranges::equal(
          one.kernels[1].values,
          std::span(all.values).subspan(all.starts[k], all.starts[k + 1] - all.starts[k])));
      short_rows += one.kernels[1].values.size() == 57 ? 1 : 0;
    }
    CHECK(short_rows == 100 - wide.refined);
  }

  TEST_CASE("Green's formula holds at any distance, on both sides, and so does its gradient") {
    const std::vector<double> heights{-1e-2, -1e-4, -1e-7, -1e-11, 0, 1e-11, 1e-7, 1e-4, 1e-2};
    for (const bool curve : {true, false}) {
      const Body body = curve ? shape("starfish", {200, 0}) : shape("stellarator", {160, 32});
      const Body finer = curve ? shape("starfish", {333, 0}) : shape("stellarator", {233, 57});
      const Cloud targets = beside(finer, curve ? 13 : 1009, heights);
      std::vector<int> sides;
      std::vector<double> inside;
      for (Index k = 0; k < targets.size(); ++k) {
        const double height = heights[k * std::ssize(heights) / targets.size()];
        sides.push_back(height > 0 ? 1 : height < 0 ? -1 : 0);
        inside.push_back((1 - sides.back()) / 2.0);
      }
      CHECK(sides_of(body, targets.points) == sides);
      for (const Pde pde : {Pde::laplace, Pde::helmholtz}) {
        const auto named = [&](const std::string& name) {
          return make_kernel(pde, name, body.dimension(), waves({0.4, 0.05}));
        };
        PointSources source{Vectors(1), {1}};
        source.positions.set(0, {9, 4, curve ? 0.0 : 14});
        const Cloud nodes{body.points(), body.normals()};
        const Field u = source_field(named("slp"), source, nodes);
        const Field flux = source_field(named("slpn"), source, nodes);
        for (const std::string ending : {"", "n"}) {
          const double tolerance = ending.empty() ? 1e-9 : 1e-6;
          CAPTURE(ending);
          const Kernel single = named("slp" + ending);
          const Potential green{{single, named("dlp" + ending)}, {flux, scaled(-1, u)}};
          const auto atlas = atlas_of(body);
          const Evaluation found = evaluate(atlas, green, Densities(atlas->boundary, green, 0),
                                            {.points = targets}, {.tolerance = tolerance});
          check_reached(
              Measured::of(mismatch(found.values.values,
                                    weighted(source_field(single, source, targets), inside)),
                           found.budgets, tolerance),
              tolerance);
        }
      }
    }
  }

  TEST_CASE("a target on a node gets every kernel's principal value") {
    for (const Body& body : {lopsided_curve(120), shape("torus", {48, 28})}) {
      const std::vector<Index> nodes{5, 77};
      const Places points{.points = Cloud{body.points(), body.normals()}.select(nodes)};
      for (const Kernel& each : every_kernel(body.dimension())) {
        CAPTURE(each.name);
        const Field density = smooth_density(body, each);
        if (each.signature.pde == Pde::none) {
          CHECK(mentions(refusal([&] { refined(body, each, density, points, 1e-7); }),
                         "lies on the boundary"));
          continue;
        }
        CHECK(mismatch(refined(body, each, density, points, 1e-7).values,
                       refined(body, each, density, {.nodes = nodes}, 1e-7).values) < 2e-7);
      }
    }
  }

  TEST_CASE("damped waves keep eleven relative digits at any distance from a sphere") {
    const Boundary sphere = shape("sphere", {24, 12});
    const auto atlas = atlas_of(sphere);
    for (const Complex k : {Complex(0, 30), Complex(90, 25)}) {
      const Potential potential{{make_kernel(Pde::helmholtz, "slp", 3, waves(k))},
                                {Field(sphere.nodes(), 1.0)}};
      const RefinedSum sum(atlas, Densities(sphere, potential, std::nullopt), 1e-13, std::nullopt);
      for (const double r : {1 + 1e-6, 1.01, 1.07, 1.4, 2.0, 20.0}) {
        CAPTURE(r);
        Places places;
        places.points.points.push_back(r * Vec3{0.48, 0.6, 0.64});
        const Complex exact = std::sin(k) / k * std::exp(Complex(0, r) * k) / r;
        CHECK(mismatch(sum.at(places, {Summation::direct}).values.values, {exact}) < 1e-11);
      }
    }
  }

  TEST_CASE("a working grid that its cap stops says what the splines still miss") {
    const Boundary circle = shape("circle", {64, 0});
    const auto atlas = atlas_of(circle);
    Field rough;
    for (Index node = 0; node < circle.nodes(); ++node)
      rough.emplace_back(std::cos(31 * 2 * kPi * static_cast<double>(node) / 64));
    const Densities densities(circle, {{kernel("laplace-slp", 2)}, {rough}}, std::nullopt);
    CHECK(WorkingGrid(atlas, densities, 1e-12).unfinished == 0);
    CHECK(WorkingGrid(atlas, densities, 1e-300).unfinished > 1e-300);
  }

  TEST_CASE("values do not depend on the number of threads") {
    const Body body = shape("wobbly-torus", {48, 24});
    const Kernel each = kernel("laplace-slp", 3);
    const Field density = smooth_density(body, each);
    const int threads = thread_count();
    for (const Places& places : {all_nodes(body), Places{.points = beside(body, 7, {1e-3})}}) {
      set_thread_count(1);
      const Field serial = refined(body, each, density, places, 1e-4).values;
      set_thread_count(3);
      CHECK(refined(body, each, density, places, 1e-4).values == serial);
    }
    set_thread_count(threads);
  }
}

}  // namespace zq::test
