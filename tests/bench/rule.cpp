// The refined rule's true error over the one that it models, on shapes that no test uses.
#include <fmt/format.h>

#include <map>

#include "bench.h"
#include "correction/refined/fitted.h"
#include "geometry/shapes/catalogue.h"
#include "geometry/shapes/toroidal.h"
#include "operators/refined_sum.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq::bench {
namespace {

/// The rule at this tolerance stands for the truth. Green's identity shows how well.
constexpr double kTruth = 1e-13;
constexpr std::array kTolerances{1e-4, 1e-6, 1e-8};
constexpr Index kNodesTried = 150;

enum Part { shape, density, nodes, points, boundary, kParts };
using Ratios = std::array<double, kParts>;

std::vector<Body> trial_bodies(int dimension) {
  if (dimension == 2) {
    const Shape gear = named_shape("starfish", {{"amplitude", 0.17}, {"arms", 7}});
    const Shape oval = named_shape("ellipse", {{"a", 1.3}, {"b", 0.21}});
    return {gear.discretize({210, 0}), gear.discretize({470, 0}), oval.discretize({130, 0}),
            oval.discretize({330, 0})};
  }
  const Shape twisted = toroidal_boundary({{{0, 0, 1.4, 0, 0, 0},
                                            {0, 1, 0.5, 0, 0, 0.62},
                                            {1, 1, 0.13, 0, 0, -0.11},
                                            {1, 0, 0.1, 0, 0, 0.07},
                                            {1, 2, 0.03, 0, 0, 0.04}},
                                           2});
  return {twisted.discretize({84, 36}), twisted.discretize({170, 76}),
          named_shape("ellipsoid", {{"a", 0.6}, {"b", 1.1}, {"c", 1.5}}).discretize({46, 27}),
          named_shape("blob", {{"seed", 41}, {"amplitude", 0.2}}).discretize({70, 35})};
}

/// A plane wave of so many radians over the longest step. It is divided by the area where the rule
/// multiplies by that, so that the wave is all that the last level differences.
Field plane_wave(const Body& body, const Kernel& kernel, double radians) {
  const double mean = body.measure() / static_cast<double>(body.nodes());
  Field field;
  for (Index node = 0; node < body.nodes(); ++node) {
    const double phase =
        radians * dot(body.points()[node], Vec3{0.64, 0.6, 0.48}) / body.longest_step();
    const double size = takes_area(kernel) && !body.grid().sphere ? mean / body.areas()[node] : 1;
    for (int c = 0; c < kernel.signature.columns; ++c) field.push_back(std::polar(size, phase + c));
  }
  return field;
}

/// Between the nodes, at heights in steps.
Places between_nodes(const Chart& chart, const std::vector<double>& heights) {
  const Body& body = chart.body();
  Places places;
  for (const Index node : every(body.nodes() / 11 + 1, body.nodes())) {
    const Index row = node / body.grid().nu;
    const Place place{static_cast<double>(node % body.grid().nu) + 0.37,
                      static_cast<double>(row) + (body.dimension() == 3 ? 0.59 : 0)};
    const Chart::Foot foot = chart.foot(chart.points().vector_at(place)[0], place);
    for (const double height : heights) {
      places.points.points.push_back(foot.point + height * body.longest_step() * foot.normal);
      places.points.normals.push_back(foot.normal);
    }
  }
  return places;
}

RefinedSum sum_of(const std::shared_ptr<const Atlas>& atlas, const Potential& potential,
                  double tolerance) {
  const int dimension = atlas->boundary.dimension();
  return {atlas, Densities(atlas->boundary, potential, std::nullopt), tolerance,
          refined_choice({.scheme = Scheme::automatic}, dimension, tolerance)};
}

/// A node that stays on level 0 has no error but the last level's, which is compared with the
/// model's own figure for it. All other places are compared with the tolerance.
void measure(const std::shared_ptr<const Atlas>& atlas, const Kernel& kernel, Part source,
             Ratios& worst) {
  const Chart& chart = atlas->charts[0];
  const Body& body = chart.body();
  const Potential potential{{kernel}, {plane_wave(body, kernel, source == shape ? 0.02 : 0.6)}};
  const double length = 1 / std::max(1 / chart.thickness(), std::abs(kernel.wavenumber));
  const double terms =
      term_sizes(kernel, length).least * largest_size(potential.densities[0].values);
  const std::map<Part, Places> sets{
      {nodes, {.nodes = every(body.nodes() / kNodesTried + 1, body.nodes())}},
      {points, between_nodes(chart, {-0.3, 0.02, 1.1, 2.7})},
      {boundary, between_nodes(chart, {0})}};
  const RefinedSum strict = sum_of(atlas, potential, kTruth);
  std::map<Part, Field> truths;
  for (const auto& [part, places] : sets)
    truths[part] = strict.at(places, {Summation::direct}).values.values;
  const Index rows = kernel.signature.rows;
  for (const double tolerance : kTolerances) {
    const RefinedSum sum = sum_of(atlas, potential, tolerance);
    for (const auto& [part, places] : sets) {
      // Round-off limits the truth of a finite part between the nodes.
      if (part == boundary && tolerance < 1e-7 && kernel.hypersingular()) continue;
      const RefinedSum::Result found = sum.at(places, {Summation::direct});
      const Field errors = plus(found.values.values, -1, truths[part]);
      for (Index k = 0; k < places.size(); ++k) {
        const double error = largest_size(selected(errors, rows, {k})) / terms;
        if (part != nodes || found.refined[k] != 0) {
          worst[part] = std::max(worst[part], error / tolerance);
        } else {
          // A figure far below the tolerance decides nothing.
          worst[source] =
              std::max(worst[source], error / std::max(found.suspicion[k], tolerance / 10));
        }
      }
    }
  }
}

/// The largest residual of S[du/dn] - D[u] = u / 2 for u = x + y, relative to u.
double residual_of_truth(const std::shared_ptr<const Atlas>& atlas) {
  const Body& body = atlas->charts[0].body();
  Potential green{{make_kernel(Pde::laplace, "slp", body.dimension()),
                   make_kernel(Pde::laplace, "dlp", body.dimension())},
                  {{}, {}}};
  for (Index node = 0; node < body.nodes(); ++node) {
    green.densities[0].values.emplace_back(dot(body.normals()[node], Vec3{1, 1, 0}));
    green.densities[1].values.emplace_back(-dot(body.points()[node], Vec3{1, 1, 0}));
  }
  const Places places{.nodes = every(body.nodes() / kNodesTried + 1, body.nodes())};
  return relative_error(sum_of(atlas, green, kTruth).at(places, {Summation::direct}).values.values,
                        scaled(-0.5, selected(green.densities[1].values, 1, places.nodes)));
}

struct Row {
  std::string name;
  Kernel kernel;
  Ratios worst{};
};

std::vector<Row> measure_rows(int dimension) {
  std::vector<Row> rows;
  const auto add = [&](const std::string& name, Complex k, const std::string& remark) {
    rows.push_back({name + remark, make_kernels({name}, dimension, {k, 1.0, {}, {}})[0]});
  };
  for (const char* name :
       {"laplace-slp", "laplace-dlp", "laplace-gradient", "laplace-dlpn", "stokes-dlp"})
    add(name, 1, "");
  for (const char* name : {"helmholtz-slp", "helmholtz-dlp", "helmholtz-dlpn"}) {
    add(name, 7, ", k = 7");
    add(name, {40, 90}, ", k = 40+90i");
  }
  double residual = 0;
  for (const Body& body : trial_bodies(dimension)) {
    const auto atlas = atlas_of(Boundary(body));
    residual = std::max(residual, residual_of_truth(atlas));
    for (Row& row : rows) {
      for (const Part source : {shape, density}) measure(atlas, row.kernel, source, row.worst);
    }
  }
  fmt::print("  {:<30}{:>10}{:>10}{:>10}{:>10}{:>10}\n",
             dimension == 2 ? "on curves" : "on surfaces", "shape", "density", "nodes", "points",
             "boundary");
  for (const Row& row : rows) {
    fmt::print("  {:<30}", row.name);
    for (const double ratio : row.worst) fmt::print("{:>10.2g}", ratio);
    fmt::print("\n");
  }
  report("the truth's own residual in Green's identity", residual, "");
  return rows;
}

}  // namespace

void rule() {
  set_thread_count(1);
  const std::vector<Row> curves = measure_rows(2);
  const std::vector<Row> surfaces = measure_rows(3);
  const auto worst = [](const std::vector<Row>& rows, Part part, const std::string& ending = "") {
    double largest = 0;
    for (const Row& row : rows) {
      if (row.kernel.name.ends_with(ending)) largest = std::max(largest, row.worst[part]);
    }
    return largest;
  };
  const auto show = [](const std::string& name, double used, double supported) {
    report(fmt::format("{} is {}, and a worst ratio of 1 needs", name, used), supported, "");
  };
  using namespace fitted;
  // The error goes like e^-bandwidth, and the hypersingular kernel's window has two powers more.
  const double plain =
      std::max({worst(surfaces, nodes, "slp"), worst(surfaces, points, "slp"),
                worst(surfaces, points, "z-dlp"), worst(surfaces, points, "e-dlp")});
  show("kBandwidthMargin", kBandwidthMargin, kBandwidthMargin + std::log(plain));
  const double with_normal =
      std::max(worst(surfaces, nodes, "z-dlp"), worst(surfaces, nodes, "e-dlp"));
  show("kBandwidthMarginWithNormal", kBandwidthMarginWithNormal,
       kBandwidthMarginWithNormal + std::log(with_normal));
  show("kBandwidthAPower", kBandwidthAPower,
       kBandwidthAPower + std::log(worst(surfaces, points, "dlpn") / plain) / 2);
  const double weak = std::max(worst(surfaces, shape, "slp"), worst(surfaces, shape, "dlp"));
  show("kShapeErrorAPower", kShapeErrorAPower, kShapeErrorAPower * weak);
  show("kShapeErrorADerivative", kShapeErrorADerivative,
       kShapeErrorADerivative *
           std::max(worst(surfaces, shape, "gradient"), std::sqrt(worst(surfaces, shape, "dlpn"))));
  show("kShapeErrorOnCurves", kShapeErrorOnCurves, kShapeErrorOnCurves * worst(curves, shape));
  show("kDensityError", kDensityError,
       kDensityError * std::max(worst(surfaces, density, "slp"), worst(surfaces, density, "dlp")));
  show("kSingularDensityError", kSingularDensityError,
       kSingularDensityError *
           std::max(worst(surfaces, density, "gradient"), worst(surfaces, density, "dlpn")));
  // The polynomial's error goes like the fifth power of the height.
  show(
      "kStandInHeight", kStandInHeight,
      kStandInHeight / std::pow(std::max(worst(curves, boundary), worst(surfaces, boundary)), 0.2));
}

}  // namespace zq::bench
