// The constants by which the linear solver chooses its method, in direct Laplace pairs.
#include "bench.h"
#include "correction/refined/refined_rule.h"
#include "geometry/shapes/catalogue.h"
#include "operators/plan.h"
#include "operators/space.h"
#include "support/dense_algebra.h"

namespace zq::bench {

void solver() {
  const Boundary sphere = named_shape("sphere").discretize({48, 24});
  const auto entries = static_cast<double>(sphere.nodes() * sphere.nodes());
  const auto plain_seconds = [&](const Kernel& kernel, const Columns& x) {
    const KernelSum sum({kernel}, sources_of(sphere),
                        nodes_as_targets(sphere, every(1, sphere.nodes())), {Summation::direct});
    return seconds(1, 5, [&] { std::ignore = sum.apply({&x, 1}); });
  };
  const Columns one(Field(sphere.nodes(), 1.0));
  const double pair = plain_seconds(make_kernel(Pde::laplace, "slp", 3), one) / entries;
  report("loading OpenBLAS", seconds(1, 1, [] { has_dense_algebra(); }) / pair, "pairs");

  const Kernel kernel = make_kernel(Pde::helmholtz, "dlp", 3, {Complex(4), {}, {}, {}});
  const CorrectionSettings rule{
      {Scheme::automatic},
      Refinement{1e-9, std::make_shared<std::vector<Spectrum>>(
                           1, expected_densities(Chart(sphere.bodies()[0]), 4, 1e-9))}};
  const Operator matrix = value(NodeSpace(sphere, 1).layer(kernel)) + Operator::identity();
  for (const Index columns : {1, 32}) {
    Plan plan(sphere, {rule, {.summation = Summation::direct, .columns = columns}});
    const double modelled = plan.cost(matrix);
    const Columns x(columns, Field(sphere.nodes() * columns, Complex(1, 1)));
    report("a pass of " + std::to_string(columns) + " columns, over its model",
           seconds(1, 3, [&] { plan.apply(matrix, x); }) / pair / modelled, "times");
    if (columns == 1) continue;
    Columns dense;
    report("assembling one entry",
           seconds(1, 2, [&] { dense = plan.assemble(matrix, sphere.nodes()); }) / entries / pair,
           "pairs");
    report("one operation of a factorisation",
           seconds(1, 2, [&] { const Factorisation factors(dense); }) /
               Factorisation::operations(sphere.nodes(), true) / pair,
           "pairs");
  }
}

}  // namespace zq::bench
