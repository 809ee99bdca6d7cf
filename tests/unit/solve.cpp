#include "solve/solve.h"

#include "helpers.h"
#include "solve/boundary_data.h"
#include "solve/incident/plane_waves.h"
#include "study/probes.h"

namespace zq::test {
namespace {

struct Outcome {
  int iterations;
  double error;
};

Outcome solve_for_sources(const Body& geometry, const Problem& problem, const ZetaChoice& rule,
                          double tolerance) {
  const Probes probes(geometry);
  const Kernel single = problem.source_kernel(geometry.dimension());
  const PointSources sources = probes.sources_for(problem.side, single.signature.columns);
  const SumSettings sum{Summation::automatic, geometry.dimension() == 2 ? tolerance : 1e-8};
  const Vectors& targets = probes.on(problem.side);
  Goal goal = Goal::fixed(rule, sum);
  goal.gmres_tolerance = tolerance;
  const Solution solution =
      solve(geometry, problem, data_of_sources(geometry, problem, sources), {targets}, goal);
  CHECK(solution.report.residual <= tolerance);
  return {solution.report.effort.iterations,
          mismatch(solution.values.values, source_field(single, sources, {targets, {}}))};
}

/// Every problem that has a solver, in each of its formulations.
std::vector<Problem> all_problems(int dimension, Complex wavenumber) {
  std::vector<Problem> problems;
  for (const Pde pde : {Pde::laplace, Pde::helmholtz, Pde::stokes}) {
    for (int k = 0; k < (pde == Pde::stokes ? 2 : 4); ++k) {
      Problem problem{pde,
                      static_cast<Condition>(k / 2),
                      static_cast<Side>(k % 2),
                      "",
                      {wavenumber, 1.3, {}, {}}};
      for (const Formulation& formulation : formulations_for(problem, dimension)) {
        problem.formulation = formulation.name;
        problems.push_back(problem);
      }
    }
  }
  return problems;
}

std::string describe(const Problem& problem) {
  return join({pde_names()[static_cast<int>(problem.pde)],
               condition_names()[static_cast<int>(problem.condition)],
               side_names()[static_cast<int>(problem.side)], problem.formulation});
}

}  // namespace

TEST_SUITE("solve") {
  TEST_CASE("every problem on a curve, at any scale") {
    for (const double scale : {1.0, 1e-6, 1e6}) {
      const Body geometry = lopsided_curve(300, scale, scale > 1);
      for (const Problem& problem : all_problems(2, Complex(scale == 1 ? 6 : -6, 0.1) / scale)) {
        CAPTURE(describe(problem));
        CAPTURE(scale);
        CHECK(solve_for_sources(geometry, problem, {Scheme::automatic, 24}, 1e-12).error < 1e-9);
      }
    }
  }

  TEST_CASE(
      "the unit circle, where the single layer is singular, and an interior eigenvalue do no "
      "harm") {
    const Body circle = shape("circle", {128, 0});
    for (const Problem& problem : all_problems(2, 2.404825557695773)) {
      CAPTURE(describe(problem));
      if (problem.pde != Pde::helmholtz || problem.side == Side::exterior)
        CHECK(solve_for_sources(circle, problem, {Scheme::automatic, 24}, 1e-12).error < 1e-10);
    }
  }

  TEST_CASE("every problem on a surface") {
    const Body geometry = shape("torus", {96, 40});
    for (const Problem& problem : all_problems(3, {2, 0.2})) {
      CAPTURE(describe(problem));
      CHECK(solve_for_sources(geometry, problem, {Scheme::automatic, 9}, 1e-8).error < 2e-6);
    }
  }

  TEST_CASE("regularising keeps the iterations from growing") {
    const auto iterations = [](const std::string& name, Index nodes) {
      return solve_for_sources(
                 shape("starfish", {nodes, 0}),
                 {Pde::helmholtz, Condition::neumann, Side::exterior, name, waves(10)}, {}, 1e-10)
          .iterations;
    };
    CHECK(iterations("regularized", 800) <= iterations("regularized", 200) + 2);
    CHECK(iterations("regularized", 800) < iterations("hypersingular", 800) / 2);
  }

  TEST_CASE("plane-wave scattering from a circle matches its series") {
    constexpr double kWavenumber = 5;
    const Body circle = shape("circle", {128, 0});
    Vectors targets;
    targets.push_back({2 * std::cos(1.0), 2 * std::sin(1.0), 0});
    const auto hankel = [](int n, double x) {
      return Complex(std::cyl_bessel_j(n, x), std::cyl_neumann(n, x));
    };
    for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
      Complex series = 0;
      for (int n = 0; n < 30; ++n) {
        const Complex trace =
            condition == Condition::dirichlet
                ? hankel(n, kWavenumber)
                : n / kWavenumber * hankel(n, kWavenumber) - hankel(n + 1, kWavenumber);
        series -= (n == 0 ? 1.0 : 2.0) * std::pow(Complex(0, 1), n) * trace.real() / trace *
                  hankel(n, 2 * kWavenumber) * std::cos(n);
      }
      const Problem problem{Pde::helmholtz, condition, Side::exterior, "", waves(kWavenumber)};
      Vectors directions;
      directions.push_back({1, 0, 0});
      const Solution solution =
          solve(circle, problem,
                data_of_incident(circle, problem, std::make_shared<PlaneWaves>(directions)),
                {targets}, Goal::fixed({Scheme::unified, 32}, {Summation::direct, 1e-13}));
      CHECK(mismatch(solution.values.values[0], series) < 1e-11);
    }
  }

  TEST_CASE("constant data outside a curve give the bounded solution") {
    const Body geometry = lopsided_curve(200);
    for (const Problem& problem : all_problems(2, 1)) {
      if (!problem.may_grow(2) || problem.condition != Condition::dirichlet) continue;
      const Field constant = problem.pde == Pde::stokes ? Field{2, -1} : Field{2};
      const Solution solution =
          solve(geometry, problem, {{shifted(Field(200 * constant.size()), constant)}},
                {Probes(geometry).outside}, Goal::fixed({}));
      CHECK(mismatch(solution.values.values, shifted(Field(20 * constant.size()), constant)) <
            1e-9);
    }
  }

  TEST_CASE("what cannot be solved is reported by name") {
    const Body geometry = shape("starfish", {200, 0});
    const Problem inside{Pde::laplace, Condition::neumann, Side::interior, "", {}};
    CHECK(mentions(refusal([&] { solve(geometry, inside, {{Field(200, 1.0)}}, {}, {}); }),
                   "incompatible Neumann data"));
    CHECK(mentions(refusal([&] {
                     data_of_sources(geometry, inside,
                                     Probes(geometry).sources_for(Side::exterior, 1));
                   }),
                   "wrong side"));
    CHECK_THROWS_AS(solve(geometry, {}, {{Random().field(200, false)}}, {.unknown = true},
                          {.max_iterations = 3}),
                    NotReached);
  }
}

TEST_SUITE("reference-problems") {
  TEST_CASE("exterior Helmholtz problems match the reference errors and iterations") {
    struct Cell {
      Scheme scheme;
      int order;
      std::array<Outcome, 2> outcomes;
    };
    const Body geometry = shape("wobbly-torus", {160, 80});
    for (const Cell& cell : {Cell{Scheme::unified, 3, {{{37, 1.7e-2}, {130, 1.7e-1}}}},
                             Cell{Scheme::unified, 5, {{{37, 7.6e-3}, {147, 1.3e-1}}}},
                             Cell{Scheme::unified, 7, {{{37, 7.4e-3}, {158, 1.0e-1}}}},
                             Cell{Scheme::compact, 5, {{{37, 8.8e-4}, {157, 9.0e-4}}}},
                             Cell{Scheme::compact, 7, {{{37, 9.0e-5}, {161, 1.2e-4}}}},
                             Cell{Scheme::compact, 9, {{{37, 1.3e-5}, {162, 1.9e-5}}}}}) {
      for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
        CAPTURE(cell.order);
        const Outcome expected = cell.outcomes[static_cast<int>(condition)];
        const Outcome found = solve_for_sources(
            geometry, {Pde::helmholtz, condition, Side::exterior, "", waves({25, 1})},
            {cell.scheme, cell.order}, 1e-12);
        CHECK(found.error < 2 * expected.error);
        CHECK(std::abs(found.iterations - expected.iterations) <= expected.iterations / 10);
        if (cell.order == 9 && condition == Condition::dirichlet) CHECK(found.error < 2e-5);
      }
    }
  }
}

}  // namespace zq::test
