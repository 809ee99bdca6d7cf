#include "geometry/toroidal.h"
#include "helpers.h"
#include "operators/dense.h"
#include "operators/layers.h"

namespace zq::test {

TEST_SUITE("operators") {
  TEST_CASE("the dense matrix and the operator agree for every kernel") {
    for (const Body& geometry :
         {lopsided_curve(45), shape("wobbly-torus", {21, 14}), shape("quartic-patch", {15, 13})}) {
      for (const Kernel& each : make_kernels(kernel_names(geometry.dimension()),
                                             geometry.dimension(), {Complex(2, 1), 1.3, 0.5, {}})) {
        CAPTURE(each.name);
        const CorrectionSettings settings{Scheme::unified, geometry.dimension() == 2 ? 8 : 3};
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
        .correction = {.scheme = Scheme::compact, .order = 7, .adaptive = true}};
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
    const CorrectedSum sum(boundary, {kernel("laplace-dlp", 3)}, {{Scheme::compact, 11}});
    CHECK(mismatch(sum.apply(density).values, scaled(-0.5, density)) < 1e-9);
    CHECK(boundary.describe(3601) == "node 1 (i=1, j=0) of body 1");
  }

  TEST_CASE("operators add and compose as Calderon's identity says") {
    const Boundary curve = lopsided_curve(200);
    const auto on_curve = [&](const Layers& layers) {
      return at_nodes(layers,
                      std::make_shared<CorrectedSum>(curve, layers.kernels(),
                                                     OperatorSettings{{Scheme::unified, 32}}));
    };
    const auto layer = [](const std::string& name) {
      return Layers(kernel("helmholtz-" + name, 2, waves({3, 1})));
    };
    const Field x(curve.points().axis[0].begin(), curve.points().axis[0].end());
    const Operator square = on_curve(layer("dlp") * on_curve(layer("dlp")) +
                                     -1.0 * layer("slp") * on_curve(layer("dlpn")));
    CHECK(mismatch((4.0 * square - 3.0 * identity())(x), scaled(-2, x)) < 1e-11);
  }
}

}  // namespace zq::test
