// How bodies lie to points and to each other, and the parameters that suit them.
#include "geometry/interpolation/reparametrisation.h"
#include "geometry/interpolation/spectrum.h"
#include "geometry/location/nesting.h"
#include "geometry/location/sides.h"
#include "geometry/shapes/motion.h"
#include "geometry/symmetry/periods.h"
#include "helpers.h"

namespace zq::test {
namespace {

const Vec3 kSlant{2.0 / 7, -3.0 / 7, 6.0 / 7};

Body round_body(double radius, const Vec3& centre, Size size = {24, 12}) {
  return moved(shape(size.nv == 0 ? "circle" : "sphere", size), {.scale = radius, .shift = centre});
}

Body spheroid(const Vec3& axes, Size size) {
  return shape("ellipsoid", size, {{"a", axes[0]}, {"b", axes[1]}, {"c", axes[2]}});
}

/// Three smooth functions of the point, of very different sizes.
Field waves_on(const Body& body) {
  Field values;
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 x = body.points()[node];
    values.insert(values.end(), {std::polar(1.0, dot(kSlant, x)), 1e-9 * x[0] * x[1] * x[2],
                                 1e9 * std::exp(x[1])});
  }
  return values;
}

void check_components(const Field& computed, const Field& exact, double allowed) {
  REQUIRE(computed.size() == exact.size());
  for (Index c = 0; c < 3; ++c) {
    std::vector<Index> own;
    for (Index k = c; k < std::ssize(exact); k += 3) own.push_back(k);
    CHECK(mismatch(selected(computed, 1, own), selected(exact, 1, own)) < allowed);
  }
}

/// What a grid loses of the potential of a charge.
double lost_of_charge(const Body& body, const Vec3& charge) {
  Field values;
  for (Index node = 0; node < body.nodes(); ++node)
    values.emplace_back(1 / length(body.points()[node] - charge));
  return spectrum_of(values, body.grid()).lost();
}

/// 2 a sinh(mu / 2) for the bispherical coordinate mu of the first of two spheres.
double bispherical_length(double a, double b, double distance) {
  const double mu = std::acosh(std::abs(distance * distance + a * a - b * b) / (2 * a * distance));
  return 2 * a * std::sinh(mu / 2);
}

}  // namespace

/// For each body, the shortest; infinite if no body is near.
static std::vector<double> gap_lengths(const Boundary& boundary) {
  std::vector<double> lengths;
  for (const std::vector<Gap>& gaps : gaps_of(boundary))
    lengths.push_back(gaps.empty() ? std::numeric_limits<double>::infinity() : gaps.front().length);
  return lengths;
}

TEST_SUITE("geometry") {
  TEST_CASE("congruent bodies give their rotation, and no others do") {
    for (const Body& body : {shape("blob", {24, 12}), shape("wobbly-torus", {20, 12}),
                             spheroid({100, 1, 1}, {16, 12}), lopsided_curve(40)}) {
      const bool curve = body.dimension() == 2;
      const Motion turn{.axis = curve ? Vec3{0, 0, 1} : kSlant, .angle = 2.5};
      const Body turned = moved(body, turn);
      const Body copy = moved(turned, {.shift = {300, -20, curve ? 0.0 : 7}});
      const Rotation q = rotation_between(body, copy).value();
      CHECK(std::abs(dot(q[0], cross(q[1], q[2])) - 1) < 1e-14);
      for (Index node = 0; node < body.nodes(); ++node)
        CHECK(length(rotated(q, body.normals()[node]) - turned.normals()[node]) < 1e-12);
      CHECK(!rotation_between(body, moved(copy, {.scale = 1 + 1e-9})));

      Samples mirrored{body.grid(), body.points(), {}};
      for (double& x : mirrored.points.axis[0]) x = -x;
      CHECK(!rotation_between(body, Body(mirrored)));
      Samples dented{body.grid(), body.points(), {}};
      dented.points.axis[1][3] += 1e-10;
      CHECK(!rotation_between(body, Body(dented)));
    }
    CHECK(!rotation_between(shape("sphere", {24, 12}), shape("sphere", {12, 24})));
  }

  TEST_CASE("a reparametrised body is the same surface, and fields go there and back") {
    const Body own = spheroid({1, 0.75, 0.5}, {48, 24});
    for (const Reparametrisation& map :
         {Reparametrisation(), Reparametrisation(kSlant, 1), Reparametrisation(-1 * kSlant, 2),
          Reparametrisation({0, 0, -1}, 1.5), Reparametrisation({0, 0, 1}, 0.5)}) {
      const Body working = map.body_on(own, {40, 72});
      double off = 0;
      for (Index node = 0; node < working.nodes(); ++node) {
        const Vec3 x = working.points()[node];
        off = std::max(off, std::abs(length({x[0], x[1] / 0.75, x[2] / 0.5}) - 1));
      }
      CHECK(off < 1e-14);
      CHECK(mismatch(working.enclosed(), kPi / 2) < 1e-13);
      const Vec3 pole = map.pole();
      CHECK(length(working.points()[0] - Vec3{pole[0], 0.75 * pole[1], 0.5 * pole[2]}) <
            2.5 / 72 / map.crowding());
      check_components(map.forward(waves_on(own), own.grid(), working.grid()), waves_on(working),
                       3e-14);
      check_components(map.back(waves_on(working), working.grid(), own.grid()), waves_on(own),
                       3e-14);
    }
    const Body torus = shape("torus", {48, 40});
    const Body finer = Reparametrisation().body_on(torus, {60, 44});
    check_components(Reparametrisation().forward(waves_on(torus), torus.grid(), finer.grid()),
                     waves_on(shape("torus", {60, 44})), 3e-14);
  }

  TEST_CASE("ordinary bodies keep their parameters and their size") {
    const Body sphere = round_body(1, {});
    for (const Boundary& boundary :
         {Boundary(shape("ellipsoid", {48, 24})), Boundary(shape("blob", {48, 24})),
          Boundary(spheroid({1, 1, 20}, {48, 24})), Boundary(spheroid({1, 1, 0.01}, {24, 24})),
          Boundary(shape("torus", {32, 16})), Boundary({sphere, round_body(1, {0, 0, 3})}),
          Boundary({sphere, round_body(1, {3, 0, 0}), round_body(1, {0, 4, 0})}),
          Boundary({round_body(1, {}, {32, 0}), round_body(1, {2.01, 0, 0}, {32, 0})})}) {
      const std::vector<WorkingLayout> layouts = suggested_layouts(boundary);
      REQUIRE(layouts.size() == boundary.bodies().size());
      for (std::size_t k = 0; k < layouts.size(); ++k) {
        CHECK(layouts[k].parameters.is_identity());
        CHECK(layouts[k].size == boundary.bodies()[k].grid().size());
      }
    }
    const Boundary bent({sphere, round_body(1, 2.01 * kSlant), round_body(1, {0, 0, -2.01})});
    CHECK(suggested_layouts(bent)[0].parameters.is_identity());
    CHECK(!suggested_layouts(bent)[1].parameters.is_identity());
  }

  TEST_CASE("the spheres of a straight chain get their poles on its axis") {
    const Boundary chain(
        {round_body(1, {}), round_body(1, 2.01 * kSlant), round_body(1, -3 * kSlant)});
    for (const WorkingLayout& layout : suggested_layouts(chain))
      CHECK(length(cross(layout.parameters.pole(), kSlant)) < 1e-14);
  }

  TEST_CASE("a needle and a disc get their poles on their axis") {
    // The areas of a prolate and an oblate spheroid.
    const double e = std::sqrt(1 - 1 / 400.0);
    for (const auto& [axes, area] :
         {std::pair(Vec3{20, 1, 1}, 2 * kPi * (1 + 20 * std::asin(e) / e)),
          std::pair(Vec3{0.05, 1, 1}, 2 * kPi * (1 + std::atanh(e) / (400 * e)))}) {
      const Body own = moved(spheroid(axes, {48, 24}), {.axis = kSlant, .angle = 1});
      const WorkingLayout layout = suggested_layouts(own)[0];
      CHECK(length(layout.parameters.pole() - Vec3{1, 0, 0}) < 1e-12);
      const Body working = layout.parameters.body_on(own, layout.size);
      CHECK(3 * working.nodes() < 4 * own.nodes());
      CHECK(mismatch(working.measure(), area) < 0.05 * mismatch(own.measure(), area));
    }
  }

  TEST_CASE("crowded rings resolve the images in a narrow gap") {
    // The other's radius and the distance of its centre; the last two are nested.
    for (const auto& [radius, distance] :
         {std::pair(1.0, 2.01), {0.01, 1.02}, {0.5, 0.495}, {2.0, 0.99}}) {
      const Vec3 toward = radius > 1 ? -1 * kSlant : kSlant;
      const Boundary pair({round_body(1, {}), round_body(radius, distance * kSlant)});
      const WorkingLayout layout = suggested_layouts(pair)[0];
      CHECK(length(layout.parameters.pole() - toward) < 1e-4);
      const Body working = layout.parameters.body_on(pair.bodies()[0], layout.size);
      const Body even = round_body(1, {}, {72, 36});
      CHECK(working.nodes() < even.nodes());
      CHECK(mismatch(working.measure(), 4 * kPi) < 1e-8);
      const double mu = 2 * std::asinh(bispherical_length(1, radius, distance) / 2);
      CHECK(lost_of_charge(working, std::exp(-mu) * toward) < 1e-6);
      CHECK(lost_of_charge(even, std::exp(-mu) * toward) > 1e-4);
    }
  }

  TEST_CASE("with periods, the poles stay on the z axis") {
    Shape sphere = named_shape("sphere");
    sphere.take_period(3);
    const Body lower = sphere.discretize({8, 12});
    const Boundary pair({lower, moved(lower, {.shift = {0, 0, 2.01}})});
    const std::vector<WorkingLayout> layouts = suggested_layouts(pair);
    CHECK(layouts[0].parameters.crowding() > 4);
    CHECK(layouts[1].parameters.crowding() < 0.25);
    const Boundary working({layouts[0].parameters.body_on(pair.bodies()[0], layouts[0].size),
                            layouts[1].parameters.body_on(pair.bodies()[1], layouts[1].size)});
    for (const Body& body : working.bodies()) CHECK(repeats(body.samples()));
  }

  TEST_CASE("gap lengths are those of bispherical and bipolar coordinates") {
    for (const Size size : {Size{24, 12}, Size{32, 0}}) {
      for (const Vec3& line : {Vec3{0.6, -0.8, 0}, size.nv == 0 ? Vec3{1, 0, 0} : Vec3{0, 0, 1}}) {
        for (const auto& [radius, distance] :
             {std::pair(1.0, 2.01), {1.0, 2 + 1e-9}, {0.01, 1.02}, {3.0, 4.4}, {0.5, 0.45}}) {
          const std::vector<double> lengths = gap_lengths(
              Boundary({round_body(1, {}, size), round_body(radius, distance * line, size)}));
          CHECK(mismatch(lengths[0], bispherical_length(1, radius, distance)) < 1e-3);
          CHECK(mismatch(lengths[1], bispherical_length(radius, 1, distance)) < 1e-3);
        }
      }
    }
    CHECK(std::isinf(gap_lengths(Boundary({round_body(1, {}), round_body(1, {9, 0, 0})}))[0]));
    CHECK(gap_lengths(Boundary({round_body(1, {}), round_body(0.99, {})}))[0] > 10);
    // Two tori side by side meet where their tubes, of radius 0.5, bend most.
    const Body torus = shape("torus", {32, 16});
    const Boundary tori({torus, moved(torus, {.shift = {3.01 * 0.6, 3.01 * 0.8, 0}})});
    CHECK(mismatch(gap_lengths(tori)[0], bispherical_length(0.5, 0.5, 1.01)) < 1e-3);
  }

  TEST_CASE("sides are right beside thin and slender bodies, and at their poles") {
    Random random;
    for (const Vec3& axes : {Vec3{1, 1, 0.01}, Vec3{0.005, 1, 1}, Vec3{20, 1, 1}}) {
      Vectors points;
      std::vector<int> sides;
      for (int k = 0; k < 2000; ++k) {
        Vec3 s{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
        if (k % 50 == 0) s = {0, 0, s[2]};
        sides.push_back(k % 3 - 1);
        const double rise = std::pow(10, random.uniform(-9, sides.back() > 0 ? 2 : 0));
        s = ((1 + sides.back() * rise) / length(s)) * s;
        points.push_back({axes[0] * s[0], axes[1] * s[1], axes[2] * s[2]});
      }
      // An odd count staggers the nodes of opposite faces.
      CHECK(sides_of(spheroid(axes, {23, 13}), points) == sides);
    }
  }

  TEST_CASE("nesting is found, and bodies that cross between their nodes are refused") {
    std::vector<Body> bodies{round_body(12, {}), round_body(0.999, {4e-4, 0, 0})};
    for (int k = 0; k < 27; ++k) {
      const std::array place{k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
      bodies.push_back(round_body(1, {2.001 * place[0], 2.001 * place[1], 2.001 * place[2]}));
    }
    std::vector<std::vector<std::size_t>> holders(bodies.size(), {0});
    holders[0] = {};
    holders[1] = {0, 15};
    const Boundary cloud(bodies);
    CHECK(holders_of(cloud) == holders);
    CHECK(holders_of(cloud) == holders);
    for (const Vec3& line : {kSlant, Vec3{0, 0, 1}}) {
      for (const double radius : {1.0, 0.01, -0.5}) {
        const auto refused = [&](double gap) {
          const double distance = 1 + radius + (radius > 0 ? gap : -gap);
          const Boundary pair({round_body(1, {}), round_body(std::abs(radius), distance * line)});
          return mentions(refusal([&] { holders_of(pair); }), "cross or touch");
        };
        CHECK(refused(-1e-9));
        CHECK(refused(0));
        CHECK(!refused(1e-9));
      }
    }
  }
}

}  // namespace zq::test
