#include "solve/linear_solver.h"

#include "helpers.h"
#include "solve/gmres.h"
#include "support/dense_algebra.h"
#include "support/threads.h"

namespace zq::test {
namespace {

Columns times_matrix(const Columns& matrix, const Columns& x) {
  Columns product = Columns::zeros(x.rows(), x.count);
  for (Index k = 0; k < std::ssize(matrix.values); ++k) {
    for (Index c = 0; c < x.count; ++c)
      product.row(k / matrix.count)[c] += matrix.values[k] * x.row(k % matrix.count)[c];
  }
  return product;
}

/// Copies of one curve on a grid of places, each turned by its own angle.
Boundary turned_copies(Index count, Index nodes) {
  std::vector<Body> bodies;
  for (Index k = 0; k < count; ++k) {
    Samples samples = lopsided_curve(nodes).samples();
    samples.tangents = {};
    const auto [row, column] = std::div(k, Index{4});
    for (Index n = 0; n < nodes; ++n) {
      const Complex z = std::polar(1.0, static_cast<double>(k)) *
                            Complex(samples.points[n][0], samples.points[n][1]) +
                        30.0 * Complex(static_cast<double>(column), static_cast<double>(row));
      samples.points.set(n, {z.real(), z.imag(), 0});
    }
    bodies.emplace_back(samples);
  }
  return Boundary(bodies);
}

}  // namespace

TEST_SUITE("solve") {
  TEST_CASE("factors solve real and complex systems, the same on any number of threads") {
    for (const bool complex : {false, true}) {
      constexpr Index kSize = 401;
      Random random;
      const Columns matrix(kSize, random.field(kSize * kSize, complex));
      const Columns x(70, random.field(70 * kSize, true));
      const Columns b = times_matrix(matrix, x);
      const int threads = thread_count();
      set_thread_count(1);
      const Field alone = Factorisation(matrix).solve(b).values;
      set_thread_count(3);
      CHECK(Factorisation(matrix).solve(b).values == alone);
      set_thread_count(threads);
      CHECK(mismatch(alone, x.values) < 1e-10);
    }
    CHECK(Factorisation({2, {1, 2, 2, 4}}).singular());
  }

  TEST_CASE("GMRES ends each column at its own residual, and stops on a singular map") {
    constexpr Index kSize = 60;
    Random random;
    Columns matrix(kSize, scaled(0.03, random.field(kSize * kSize, true)));
    for (Index k = 0; k < kSize; ++k) matrix.row(k)[k] += 1;
    Columns x(3, random.field(3 * kSize, true));
    x.scale({1, 1e-100, 0});
    Index products = 0;
    const auto apply = [&](const Columns& each) {
      products += each.count;
      return times_matrix(matrix, each);
    };
    const GmresCycle cycle = gmres(apply, times_matrix(matrix, x), {1e-3, 1e-112, 0}, 100);
    CHECK(mismatch(cycle.solution.column(0), x.column(0)) < 1e-2);
    CHECK(mismatch(cycle.solution.column(1), x.column(1)) < 1e-11);
    CHECK(largest_size(cycle.solution.column(2)) == 0);
    CHECK(products < 3 * cycle.iterations / 2);
    CHECK(!cycle.cut_short);
    const auto singular = [](const Columns& each) { return Field{each.values[0], 0}; };
    CHECK(gmres(singular, Field{1, 1}, {1e-10}, 100).iterations <= 2);
  }

  TEST_CASE("each way to solve finds the same density, and turned bodies share a block") {
    const Boundary boundary = turned_copies(24, 200);
    for (const Pde pde : {Pde::helmholtz, Pde::stokes}) {
      const Problem problem{pde, Condition::dirichlet, Side::exterior, "", waves({8, 0.3})};
      const auto solved = [&](const Boundary& on, bool may_factorise, Index columns) {
        const Regions regions(on, problem);
        LinearSolver solver({on, regions, problem}, chosen_formulation(problem, 2),
                            {{{.order = 16}}}, columns,
                            may_factorise ? Start::from_zero : Start::iterate_only);
        Field data;
        for (Index k = 0; k < solver.system().space.unknowns(); ++k)
          data.emplace_back(std::cos(static_cast<double>(k % 7)));
        LinearSolver::Result result = solver.solve(data, {}, {1e-10});
        return std::pair(solver.method(), std::move(result));
      };
      const Boundary one = boundary.bodies()[0];
      const auto [direct, by_factors] = solved(one, true, 10'000);
      const auto [plain, by_gmres] = solved(one, false, 1);
      CHECK(direct == SolverMethod::lu);
      CHECK(plain == SolverMethod::gmres);
      CHECK(by_factors.iterations == 1);
      CHECK(mismatch(by_factors.solution.values, by_gmres.solution.values) < 1e-8);
      if (pde == Pde::helmholtz) continue;
      const auto [blocks, with] = solved(boundary, true, 1);
      const LinearSolver::Result without = solved(boundary, false, 1).second;
      CHECK(blocks == SolverMethod::preconditioned_gmres);
      CHECK(with.iterations < without.iterations);
      CHECK(mismatch(with.solution.values, without.solution.values) < 1e-7);
    }
  }

  TEST_CASE("congruent bodies take one factorisation, which is turned for each") {
    const Boundary boundary = turned_copies(3, 40);
    Space space(boundary);
    std::ignore = space.add_unknown("velocity", 2, every_body(boundary));
    // The inverse of 1 + n n takes half of a normal.
    std::vector<LikeBodies> classes;
    for (const std::size_t body : every_body(boundary))
      sort_into(classes, boundary, body, [](auto, auto, auto) { return true; });
    REQUIRE(classes.size() == 1);
    const Boundary first = boundary.bodies()[0];
    const NodeSpace nodes(first, 2);
    System system{
        Space(first), Operator::identity() + nodes.along_normal() * nodes.normal_dot(), {}, {}};
    std::ignore = system.space.add_unknown("velocity", 2, {0});
    Plan plan(first, {});
    std::vector<std::pair<Copies, std::unique_ptr<Inverse>>> blocks;
    blocks.emplace_back(space.rows_of(classes[0]), factors_of(plan, system, system.matrix, true));
    Field normals;
    for (Index k = 0; k < 2 * boundary.nodes(); ++k)
      normals.emplace_back(boundary.normals()[k / 2][k % 2]);
    CHECK(mismatch(blocks_of(std::move(blocks))->solve(normals, {}).values, scaled(0.5, normals)) <
          1e-11);
  }
}

}  // namespace zq::test
