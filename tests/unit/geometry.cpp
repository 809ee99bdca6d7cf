#include "geometry/bodies/measures.h"
#include "geometry/bodies/resolution.h"
#include "geometry/interpolation/fourier.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/interpolation/spectrum.h"
#include "geometry/location/node_search.h"
#include "geometry/shapes/toroidal.h"
#include "geometry/symmetry/periods.h"
#include "helpers.h"
#include "rules/gauss.h"

namespace zq::test {
namespace {

double distance(const Vectors& a, const Vectors& b) {
  double largest = 0;
  for (int c = 0; c < 3; ++c) {
    const double difference = largest_size(plus(Field(a.axis[c].begin(), a.axis[c].end()), -1,
                                                Field(b.axis[c].begin(), b.axis[c].end())));
    if (!(difference <= largest)) largest = difference;
  }
  return largest;
}

Samples sampled(Grid grid, const std::function<Vec3(double, double)>& point) {
  Samples samples{grid, {}, {}};
  for (Index j = 0; j < grid.nv; ++j) {
    for (Index i = 0; i < grid.nu; ++i)
      samples.points.push_back(point(static_cast<double>(i), static_cast<double>(j)));
  }
  return samples;
}

std::string fault(const Body& geometry) {
  return resolution_fault(geometry, measure_resolution(geometry));
}

}  // namespace

TEST_SUITE("geometry") {
  TEST_CASE("the Fourier transform of any length matches its definition") {
    Random random;
    for (const Index n : {1, 2, 12, 35, 151, 453}) {
      const Field coefficients = random.field(n, true);
      Field exact(n);
      for (Index j = 0; j < n; ++j) {
        for (Index k = 0; k < n; ++k) {
          exact[j] += coefficients[k] * std::polar(1.0, 2 * kPi * static_cast<double>(j * k % n) /
                                                            static_cast<double>(n));
        }
      }
      Field values = coefficients;
      Fourier fourier(n);
      fourier.synthesise(values);
      CHECK(mismatch(values, exact) < 1e-14);
      fourier.analyse(values);
      CHECK(mismatch(values, coefficients) < 1e-14);
    }
  }

  TEST_CASE("measures match closed forms") {
    const Body torus = shape("torus", {31, 17}, {{"major", 3}, {"minor", 1}});
    CHECK(mismatch(torus.measure(), 12 * kPi * kPi) < 1e-14);
    CHECK(mismatch(torus.enclosed(), 6 * kPi * kPi) < 1e-14);
    const Body ellipse = shape("ellipse", {101, 0});
    CHECK(mismatch(ellipse.measure(), 8 * std::comp_ellint_2(std::sqrt(0.75))) < 1e-14);
    CHECK(mismatch(ellipse.enclosed(), 2 * kPi) < 1e-14);
    CHECK(mismatch(shape("starfish", {64, 0}).enclosed(), kPi * 1.045) < 1e-14);
  }

  TEST_CASE("points alone give the tangents, and resampling gives the shape") {
    for (const auto& [name, size, other] : {std::tuple("wobbly-torus", Size{37, 22}, Size{20, 51}),
                                            {"starfish", {53, 0}, {128, 0}},
                                            {"quartic-patch", {33, 21}, {20, 40}}}) {
      const std::string shown = name;
      CAPTURE(shown);
      const Body exact = shape(name, size);
      const Body bare({exact.grid(), exact.points(), {}});
      for (int axis = 0; axis < exact.grid().axes(); ++axis) {
        CHECK(distance(bare.tangents(axis), exact.tangents(axis)) <
              (exact.grid().periodic ? 1e-13 : 1e-10));
      }
      CHECK(distance(Shape(exact).discretize(other).points(), shape(name, other).points()) < 1e-12);
      CHECK(distance(Shape(exact).discretize(other).normals(), shape(name, other).normals()) <
            1e-12);
    }
  }

  TEST_CASE("normals point outward however the parameters run") {
    const Body forward = lopsided_curve(64);
    const Body backward = lopsided_curve(64, 1, true);
    CHECK(forward.normals()[0][0] > 0.5);
    CHECK(length(forward.normals()[5] - backward.normals()[59]) < 1e-13);
    for (const double sign : {1.0, -1.0}) {
      const Body torus =
          toroidal_boundary({{{0, 0, 3, 0, 0, 0}, {0, 1, 1, 0, 0, sign}}, 1}).discretize({12, 8});
      CHECK(length(torus.normals()[0] - Vec3{1, 0, 0}) < 1e-15);
    }
  }

  TEST_CASE("a single N gives nearly square cells") {
    const Body torus = shape("torus", {5000, 0}, {{"major", 10}, {"minor", 1}});
    CHECK(std::abs(torus.nodes() - 5000) < 50);
    CHECK(measure_cells(torus).aspect < 1.2);
  }

  TEST_CASE("seams, gaps and poles are named") {
    const auto arc = [](double steps) {
      return sampled({2, 33}, [=](double i, double) {
        return Vec3{std::cos(2 * kPi * i / steps), std::sin(2 * kPi * i / steps), 0};
      });
    };
    const CapturedWarnings warnings;
    const Body closed(arc(32));
    CHECK(closed.nodes() == 32);
    CHECK(mismatch(closed.measure(), 2 * kPi) < 1e-14);
    CHECK(mentions(warnings.messages().at(0), "repeats the first"));
    CHECK(mentions(refusal([&] { Body{arc(50)}; }), "does not close"));

    const auto sphere = [](double start, double step) {
      return sampled({3, 16, 16}, [=](double i, double j) {
        const double theta = start + step * j;
        return Vec3{std::sin(theta) * std::cos(kPi * i / 8),
                    std::sin(theta) * std::sin(kPi * i / 8), std::cos(theta)};
      });
    };
    CHECK(mentions(refusal([&] { Body{sphere(0, kPi / 8)}; }), "Jacobian"));
    CHECK(mentions(refusal([&] { Body{sphere(kPi / 16, kPi / 8)}; }), "Jacobian"));
    CHECK(mentions(refusal([&] { Body{sphere(0, kPi / 15)}; }), "does not close"));
  }

  TEST_CASE("corners, too few nodes and wrong tangents are not resolved") {
    CHECK(fault(shape("starfish", {100, 0})).empty());
    CHECK(fault(shape("wobbly-torus", {80, 40})).empty());
    CHECK(fault(shape("quartic-patch", {33, 33})).empty());
    CHECK(mentions(fault(shape("starfish", {24, 0})), "not resolved"));
    for (const Index nodes : {200, 20001}) {
      const Body teardrop(sampled({2, nodes}, [&](double i, double) {
        const double t = kPi * (i + 0.3) / static_cast<double>(nodes);
        return Vec3{3 * std::sin(t), -std::sin(2 * t), 0};
      }));
      CHECK(mentions(fault(teardrop), "corner"));
    }
    const auto waisted = [](Index nodes) {
      return Body(sampled({2, nodes}, [=](double i, double) {
        const double t = 2 * kPi * i / static_cast<double>(nodes);
        return Vec3{std::cos(t), std::sin(t) * (0.005 + std::pow(std::cos(t), 2)), 0};
      }));
    };
    CHECK(mentions(fault(waisted(202)), "1.5 steps of itself"));
    CHECK(fault(waisted(2000)).empty());
    Samples samples = shape("torus", {32, 16}).samples();
    samples.grid.spacing = {1, 1};
    CHECK(mentions(fault(Body(samples)), "spacing"));
  }

  TEST_CASE("a spectrum's tail tells the error of interpolation") {
    const auto pole = [](double a) { return [a](double t) { return 1 / (a - std::cos(t)); }; };
    const auto kink = [](int power) {
      return [power](double t) { return std::pow(std::abs(std::sin(t / 2)), power); };
    };
    // Each is singular at t = 0, with the factor by which tail_of says that it may fall short.
    const std::vector<std::pair<std::function<double(double)>, double>> functions{
        {pole(1.3), 4}, {pole(1.1), 4}, {pole(1.03), 4}, {kink(3), 12}, {kink(1), 40}};
    for (const auto& function : functions) {
      for (const Index nodes : {32, 45, 64}) {
        for (const double offset : {0.0, 0.15, 0.5}) {
          const Grid grid{2, nodes};
          const auto values = [&](Index factor) {
            Field field;
            for (Index k = 0; k < factor * nodes; ++k) {
              const double place = offset + static_cast<double>(k) / static_cast<double>(factor);
              field.emplace_back(function.first(2 * kPi * place / static_cast<double>(nodes)));
            }
            return field;
          };
          const double error = mismatch(resample(values(1), grid, grid.refined(16)), values(16));
          const double lost = spectrum_of(values(1), grid).lost();
          CHECK(error < (offset == 0.5 ? function.second : 1.5) * lost);
          CHECK(lost < 4 * error);
        }
      }
    }
  }

  TEST_CASE("a sphere's interpolant is exact for few rings and for many") {
    for (const Index rings : {7, 48, 95, 200, 2500}) {
      // Two spherical polynomials of nearly the highest degree, of orders 0 and 1.
      const auto degree = static_cast<double>(rings - 2);
      const auto values = [&](const Grid& grid) {
        Field field;
        for (Index node = 0; node < grid.nodes(); ++node) {
          const double u = 2 * kPi * grid.place_of(node)[0] / static_cast<double>(grid.nu);
          const double v = gauss_nodes(grid.nv)[node / grid.nu].angle;
          field.emplace_back(std::cos(degree * v), std::sin(degree * v) * std::cos(u));
        }
        return field;
      };
      for (const Index columns : {4, 5}) {
        const Grid from{.nu = columns, .nv = rings, .sphere = true};
        const Grid to = from.resized({6, rings + 10});
        // The angles' own round-off is multiplied by the degree.
        CHECK(mismatch(resample(values(from), from, to), values(to)) < 2e-15 * degree);
      }
    }
  }

  TEST_CASE("one period stands for all: in resampling, in fields and in the nodes' numbers") {
    for (const auto& [name, count] : {std::pair("stellarator", 5), {"ellipsoid", 2}}) {
      Shape repeating = named_shape(name);
      repeating.take_period(count);
      const Body body = repeating.discretize({9, 12});
      const Body finer = body.resampled(body.grid().with_period_size({14, 17}));
      CHECK(distance(finer.normals(), shape(name, {14 * Index{count}, 17}).normals()) < 1e-12);

      const Copies periods = periods_of(body);
      const std::vector<Copies::Origin> origins = periods.origins();
      Field vectors;
      Field scalars;
      for (Index node = 0; node < body.nodes(); ++node) {
        const Vec3 x = body.points()[node];
        const Vec3 n = body.normals()[node];
        vectors.insert(vectors.end(), {x[0], x[1], x[2], n[0], n[1], n[2]});
        scalars.insert(scalars.end(), {x[2], length(x), n[2]});
        const Vec3 copy = rotated(periods.map(origins[node].copy),
                                  body.points()[periods.rows(0)[origins[node].original]]);
        CHECK(length(copy - x) < 1e-14);
      }
      const Copies pairs = periods.of({3, 3});
      Columns again = Columns::zeros(std::ssize(vectors), 1);
      for (Index copy = 0; copy < count; ++copy)
        pairs.add_scattered(first_period(body, vectors), {copy, copy + 1}, again);
      CHECK(mismatch(again.values, vectors) < 1e-13);
      CHECK(mismatch(all_periods(body, Columns(3, first_period(body, scalars))).values, scalars) <
            1e-13);
    }
  }

  TEST_CASE("the search finds the nearest node") {
    const Body geometry = shape("wobbly-torus", {50, 31});
    const NodeSearch search(geometry);
    Random random;
    for (int trial = 0; trial < 50; ++trial) {
      const Vec3 point{random.uniform(-2, 2), random.uniform(-2, 2), random.uniform(-1, 1)};
      double least = 1e9;
      double steps = 1e9;
      for (Index node = 0; node < geometry.nodes(); ++node) {
        least = std::min(least, length(point - geometry.points()[node]));
        steps =
            std::min(steps, length(point - geometry.points()[node]) / geometry.step_length(node));
      }
      CHECK(mismatch(search.nearest(point).distance, least) < 1e-15);
      CHECK(mismatch(search.clearance(point, 1e9), steps) < 1e-15);
    }
  }
}

}  // namespace zq::test
