#include "geometry/symmetry/symmetry.h"

#include "geometry/interpolation/fourier.h"
#include "geometry/shapes/motion.h"
#include "helpers.h"
#include "solve/linear_solver.h"

namespace zq::test {
namespace {

using Plane = Symmetry::Plane;

Body tilted(const Body& body, double scale = 1, double height = 0) {
  const Body raised = moved(body, {.scale = scale, .shift = {0, 0, height}});
  return moved(raised, {.axis = {1, 2, 3}, .angle = 1, .shift = {0.3, -0.2, 0.1}});
}

Body spheroid(Size size) { return shape("ellipsoid", size, {{"b", 1}, {"c", 0.7}}); }

Problem with_materials(Pde pde, std::vector<Material> materials) {
  Problem problem{.pde = pde, .formulation = "", .parameters = waves(1.3)};
  problem.take(std::move(materials));
  return problem;
}

/// Solves random data by modes, and returns the residual under the plain sum and its own rows.
double residual_by_modes(const Boundary& boundary, const Problem& problem,
                         const Formulation& formulation) {
  const Regions regions(boundary, problem);
  const OperatorSettings settings{{{.order = 5}}};
  LinearSolver solver({boundary, regions, problem}, formulation, settings, 1'000'000,
                      Start::from_zero);
  REQUIRE(solver.method() == SolverMethod::modes);
  const Columns data(2, Random().field(2 * solver.system().space.unknowns(), true));
  const LinearSolver::Result result = solver.solve(data, {}, {1e-9});
  CHECK(result.iterations == 1);
  return mismatch(Plan(boundary, settings).apply(solver.system().matrix, result.solution).values,
                  data.values);
}

}  // namespace

TEST_SUITE("geometry") {
  TEST_CASE("many lists are transformed as each would be alone") {
    for_each_instruction_set([] {
      for (const Index length : {2, 3, 8, 30, 49, 52, 211}) {
        const Field given = Random().field(length * 3 * 7, true);
        Field values = given;
        Lists{values, length, 3}.analyse();
        for (Index k = 0; k < std::ssize(values); ++k) {
          Complex sum = 0;
          for (Index j = 0; j < length; ++j) {
            sum += given[(k / 3 / length * length + j) * 3 + k % 3] *
                   std::polar(1.0, -2 * kPi * static_cast<double>(j * (k / 3) % length) /
                                       static_cast<double>(length));
          }
          CHECK(std::abs(values[k] - sum / static_cast<double>(length)) < 1e-14);
        }
        Lists{values, length, 3}.synthesise();
        CHECK(mismatch(values, given) < 1e-14);
      }
    });
  }

  TEST_CASE("turns and mirrors are found about any axis, and only where the nodes have them") {
    const auto found = [](const Boundary& boundary) {
      const Symmetry symmetry(boundary, 1e-9);
      return std::tuple(symmetry.order(), symmetry.has(Plane::equator),
                        symmetry.has(Plane::meridian));
    };
    const Body sphere = shape("sphere", {12, 7});
    CHECK(found(tilted(spheroid({14, 8}))) == std::tuple(14, true, true));
    CHECK(found(tilted(shape("torus", {15, 9}))) == std::tuple(15, true, true));
    CHECK(found(shape("ellipsoid", {12, 6})) == std::tuple(2, true, true));
    CHECK(found(shape("stellarator", {40, 12})) == std::tuple(5, false, false));
    CHECK(found(shape("starfish", {35, 0})) == std::tuple(5, false, true));
    CHECK(found(Boundary({tilted(sphere), tilted(spheroid({18, 6}), 1, 3)})) ==
          std::tuple(6, false, true));
    CHECK(found(Boundary({sphere, moved(sphere, {.shift = {3, 0, 0}})})) ==
          std::tuple(1, false, false));
    CHECK(found(shape("blob", {16, 8})) == std::tuple(1, false, false));
    CHECK(found(shape("starfish", {36, 0})) == std::tuple(1, false, false));
    CHECK(order_of_shapes(shape("starfish", {36, 0})) == 5);
    CHECK(order_of_shapes(tilted(sphere)) == 0);
  }

  TEST_CASE("a shape that is nearly symmetric is not") {
    Samples dented = shape("torus", {16, 8}).samples();
    dented.points.axis[2][5] += 1e-12;
    CHECK(Symmetry(Body(dented), 1).order() == 1);
    CHECK(Symmetry(shape("ellipsoid", {12, 6}, {{"b", 1 + 1e-11}}), 1).order() == 2);
    // Far from the origin, round-off itself is more than these digits allow.
    const Body far = moved(shape("torus", {16, 8}), {.shift = {1e6, 0, 0}});
    CHECK(Symmetry(far, 1e-12).order() == 1);
  }
}

TEST_SUITE("solve") {
  TEST_CASE("modes invert the matrix of every formulation") {
    const Body torus = shape("torus", {14, 13});
    const Body curve = shape("starfish", {60, 0});
    for (const Boundary& boundary :
         {Boundary(tilted(torus)), Boundary(shape("wobbly-torus", {30, 14}, {{"amplitude", 0.05}})),
          Boundary(curve), Boundary({shape("circle", {20, 0}, {{"radius", 3}}), curve})}) {
      for (const Pde pde : {Pde::laplace, Pde::helmholtz, Pde::stokes}) {
        for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
          for (const Side side : {Side::exterior, Side::interior}) {
            if ((pde == Pde::stokes && condition == Condition::neumann) ||
                (boundary.bodies().size() > 1 && side == Side::exterior))
              continue;
            const Problem problem{pde, condition, side, "", waves(0.05)};
            for (const Formulation& each : formulations_for(problem, boundary.dimension())) {
              INFO(boundary.nodes(), " ", static_cast<int>(pde), " ", each.name);
              CHECK(residual_by_modes(boundary, problem, each) < 1e-9);
            }
          }
        }
      }
    }
  }

  TEST_CASE("modes invert the matrices of media and conductors") {
    const Material glass{.condition = Condition::transmission, .index = {1.5, 0.1}};
    const Body torus = shape("torus", {14, 13});
    const Body core = shape("torus", {14, 14}, {{"minor", 0.1}});
    const Boundary coated({tilted(torus), tilted(core)});
    const Boundary stacked({tilted(torus), tilted(shape("torus", {21, 13}), 1, 4)});
    for (const Boundary& boundary : {coated, stacked}) {
      for (const Problem& problem :
           {with_materials(Pde::maxwell, {glass, {Condition::conductor}}),
            with_materials(Pde::helmholtz, {glass, {Condition::neumann}})}) {
        INFO(boundary.nodes(), " ", static_cast<int>(problem.pde));
        CHECK(residual_by_modes(boundary, problem, chosen_formulation(problem, 3)) < 1e-9);
      }
    }
  }
}

}  // namespace zq::test
