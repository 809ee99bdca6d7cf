#include "correction/refined/refined_rule.h"
#include "geometry/interpolation/mode_filter.h"
#include "geometry/shapes/toroidal.h"
#include "helpers.h"
#include "operators/dense.h"
#include "operators/plan.h"
#include "operators/space.h"

namespace zq::test {
namespace {

/// Rows on splines, for the usual densities.
CorrectionSettings spline_rule(const Boundary& boundary, Complex wavenumber, double tolerance) {
  std::vector<Spectrum> spectra;
  for (const Body& body : boundary.bodies())
    spectra.push_back(expected_densities(Chart(body), wavenumber, tolerance));
  return {{Scheme::automatic},
          Refinement{tolerance, std::make_shared<std::vector<Spectrum>>(spectra)}};
}

Columns dense_product(const Columns& matrix, const Columns& x) {
  Columns product = Columns::zeros(matrix.rows(), x.count);
  for (Index row = 0; row < matrix.rows(); ++row) {
    for (Index k = 0; k < matrix.count * x.count; ++k)
      product.row(row)[k % x.count] += matrix.row(row)[k / x.count] * x.values[k];
  }
  return product;
}

}  // namespace

TEST_SUITE("operators") {
  TEST_CASE("the dense matrix and the operator agree for every kernel") {
    for (const Body& geometry :
         {lopsided_curve(45), shape("wobbly-torus", {21, 14}), shape("quartic-patch", {15, 13})}) {
      for (const Kernel& each :
           make_kernels(kernel_names(geometry.dimension()), geometry.dimension(),
                        {Complex(2, 1), 1.3, 0.5, {}, {}, 0.3})) {
        CAPTURE(each.name);
        const CorrectionSettings settings{{Scheme::unified, geometry.dimension() == 2 ? 8 : 3}};
        const auto rule = make_rule(geometry, {each}, settings);
        RowBlock block;
        rule->compute({0, geometry.nodes()}, block);
        BlockRows full;
        DenseOperator(geometry, each).complete(block.kernels[0], true, full);
        SparseRows rows;
        assemble(full, rows);
        const Field density = Random().field(geometry.nodes() * each.signature.columns, true);
        Field product(rows.row_count());
        for (std::size_t entry = 0; entry < rows.columns.size(); ++entry) {
          product[entry / density.size()] +=
              rows.value(static_cast<Index>(entry)) * density[rows.columns[entry]];
        }
        for_each_instruction_set([&] {
          CHECK(mismatch(CorrectedSum(geometry, {each}, {settings, {}}).apply(density).values,
                         product) < 1e-12);
        });
      }
    }
  }

  TEST_CASE("rows over the memory budget are computed again, to the same values") {
    const Boundary ridge =
        toroidal_boundary({{{0, 0, 3, 0, 0, 0}, {0, 1, 1, 0, 0, 0.06}}, 1}).discretize({48, 32});
    const std::vector<Kernel> kernels{kernel("stokes-slp", 3), kernel("stokes-dlp", 3)};
    Random random;
    const std::vector<Columns> densities{random.field(3 * ridge.nodes(), true),
                                         random.field(3 * ridge.nodes(), false)};
    OperatorSettings settings{
        .correction = {{.scheme = Scheme::compact, .order = 7, .adaptive = true}}};
    std::vector<RowsOverBudget> reports;
    int others = 0;
    settings.correction.observer = [&](const Diagnostic& found) {
      if (const auto* over = std::get_if<RowsOverBudget>(&found)) return reports.push_back(*over);
      ++others;
    };
    const CorrectedSum stored(ridge, kernels, settings);
    CHECK(reports.empty());
    for (const Index budget : {200'000, 0}) {
      settings.stored_numbers = budget;
      CHECK(CorrectedSum(ridge, kernels, settings).apply(densities)[0].values ==
            stored.apply(densities)[0].values);
    }
    REQUIRE(reports.size() == 1);
    CHECK(reports[0].stored_gigabytes < reports[0].gigabytes / 2);
    CHECK(others == 3);
  }

  TEST_CASE("Gauss's law holds on each of two bodies") {
    Samples moved = shape("torus", {90, 40}).samples();
    for (double& z : moved.points.axis[2]) z += 2;
    const Boundary boundary({shape("torus", {100, 36}, {{"minor", 0.4}}), Body(moved)});
    Field density(boundary.nodes(), 1.0);
    std::fill(density.begin() + boundary.nodes_of(1).first, density.end(), 3.0);
    const CorrectedSum sum(boundary, {kernel("laplace-dlp", 3)}, {{{Scheme::compact, 11}}});
    CHECK(mismatch(sum.apply(density).values, scaled(-0.5, density)) < 1e-9);
    CHECK(boundary.describe(3601) == "node 1 (i=1, j=0) of body 1");
  }

  TEST_CASE("operators add and compose as Calderon's identity says") {
    const Boundary curve = lopsided_curve(200);
    const NodeSpace nodes(curve, 1);
    const Layers single = nodes.layer(kernel("helmholtz-slp", 2, waves({3, 1})));
    const Layers twofold = nodes.layer(kernel("helmholtz-dlp", 2, waves({3, 1})));
    const Field x(curve.points().axis[0].begin(), curve.points().axis[0].end());
    const Operator square = value(twofold * value(twofold) - single * flux(twofold));
    Plan plan(curve, {{{Scheme::unified, 32}}});
    CHECK(square.nested());
    CHECK(mismatch(plan.apply(4.0 * square - 3.0 * Operator::identity(), x).values, scaled(-2, x)) <
          1e-11);
  }

  TEST_CASE("layers of two media stay apart") {
    const Boundary circle = shape("circle", {64, 0});
    const auto single = [&](double k) {
      return NodeSpace(circle, 1).layer(kernel("helmholtz-slp", 2, waves(k)));
    };
    const auto eigenvalue = [](double k) {
      return Complex(0, kPi / 2) * std::cyl_bessel_j(0, k) *
             Complex(std::cyl_bessel_j(0, k), std::cyl_neumann(0, k));
    };
    Plan plan(circle, {{{Scheme::unified, 32}}});
    CHECK(mismatch(plan.apply(value(single(1) - single(2)), Field(64, 1.0)).values,
                   Field(64, eigenvalue(1) - eigenvalue(2))) < 1e-12);
  }

  TEST_CASE("rows on splines keep their digits at four nodes a wave, where Lagrange's lose them") {
    // On a unit sphere, the single layer of a harmonic of degree l is that over 2 l + 1.
    constexpr int kDegree = 8;
    const Boundary sphere = shape("sphere", {32, 16});
    Field harmonic;
    for (Index node = 0; node < sphere.nodes(); ++node) {
      const Vec3 x = sphere.points()[node];
      harmonic.push_back(std::pow(Complex(0.6 * x[0] + 0.8 * x[2], x[1]), kDegree));
    }
    CorrectionSettings rule = spline_rule(sphere, kDegree, 1e-9);
    const auto error = [&] {
      return mismatch(
          CorrectedSum(sphere, {kernel("laplace-slp", 3)}, {rule}).apply(harmonic).values,
          scaled(1.0 / (2 * kDegree + 1), harmonic));
    };
    CHECK(error() < 1e-8);
    rule.refinement.value().densities = nullptr;
    CHECK(error() > 1e-6);
  }

  TEST_CASE("an assembled operator is the applied one, on every kind of body") {
    Shape periodic = named_shape("torus");
    periodic.take_period(4);
    Samples moved = lopsided_curve(40, 0.5).samples();
    for (double& x : moved.points.axis[0]) x += 1.9;
    for (const Boundary& boundary :
         {Boundary({lopsided_curve(50), Body(moved)}), Boundary(shape("blob", {17, 9})),
          Boundary(shape("ellipsoid", {16, 10})), Boundary(periodic.discretize({6, 12}))}) {
      for (const Pde pde : {Pde::helmholtz, Pde::stokes}) {
        CAPTURE(boundary.nodes());
        const auto named = [&](const std::string& name) {
          return make_kernel(pde, name, boundary.dimension(), waves({1, 0.2}));
        };
        const NodeSpace nodes(boundary, named("slp").signature.columns);
        const Operator mean = nodes.averaging({every_body(boundary)});
        const Layers u = nodes.layer(named("dlp")) +
                         Complex(1, 2) * nodes.layer(named("slp")) * (Operator::identity() - mean);
        Operator op = value(u) + 0.5 * Operator::identity() + mean * value(u);
        if (pde == Pde::helmholtz) op = op - 0.3 * flux(u);
        const Columns x(3, Random().field(3 * nodes.size(), true));
        Plan plan(boundary, {.correction = spline_rule(boundary, 1, 1e-4), .shares_rows = false});
        CHECK(mismatch(dense_product(plan.assemble(op, nodes.size()), x).values,
                       plan.apply(op, x).values) < 1e-9);
      }
    }
  }

  TEST_CASE("a space's blocks lie on their own bodies, and vectors turn with the periods") {
    Shape periodic = named_shape("torus");
    periodic.take_period(4);
    Samples moved = periodic.discretize({5, 8}).samples();
    for (double& z : moved.points.axis[2]) z += 2;
    const Boundary boundary({periodic.discretize({6, 8}), Body(moved)});
    Space space(boundary);
    std::ignore = space.add_unknown("charge", 1, {0});
    const Operator current = space.add_unknown("current", 3, {1});
    CHECK(space.unknowns() == 48 + 3 * 40);
    Field normals;
    for (Index k = 0; k < 3 * boundary.nodes(); ++k)
      normals.emplace_back(k / 3 < boundary.nodes_of(1).first ? 0
                                                              : boundary.normals()[k / 3][k % 3]);
    Columns vector = Columns::zeros(space.size(), 2);
    const Columns both = Columns::of(std::array{normals, scaled({0, 2}, normals)});
    space.set("current", both, vector);
    CHECK(largest_size(vector.rows_in({0, 48}).values) == 0);
    CHECK(mismatch(space.field(space.block("current"), vector).values, both.values) < 1e-14);
    CHECK(mismatch(combine(NodeSpace(boundary, 3).unfold() * current, vector, {}).values,
                   both.values) < 1e-14);
    CHECK(combine(space.equations_for("current") * current, vector, {}).values == vector.values);
  }

  TEST_CASE("a filter of modes has the Laplacian's eigenvalues") {
    const auto check = [](const Body& body, double eigenvalue, const auto& mode) {
      Field values;
      for (Index node = 0; node < body.nodes(); ++node)
        values.emplace_back(mode(body.points()[node]));
      const ModeFilter filter(body, [](double xi) { return Complex(1, xi * xi); });
      CHECK(mismatch(filter(weighted(values, body.weights())), scaled({1, eigenvalue}, values)) <
            1e-11);
    };
    check(shape("circle", {30, 0}), 4, [](const Vec3& x) { return x[0] * x[1]; });
    check(shape("sphere", {21, 12}), 12, [](const Vec3& x) { return x[0] * x[1] * x[2]; });
  }
}

}  // namespace zq::test
