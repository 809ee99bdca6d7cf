#include "geometry/bodies/boundary.h"

#include <algorithm>
#include <numeric>

#include "support/error.h"
#include "support/fields.h"
#include "support/limits.h"
#include "support/setting.h"

namespace zq {
namespace {

std::vector<Body> only(Body body) {
  std::vector<Body> bodies;
  bodies.push_back(std::move(body));
  return bodies;
}

}  // namespace

Boundary::Boundary(Body body) : Boundary(only(std::move(body))) {}

Boundary::Boundary(std::vector<Body> bodies) {
  auto data = std::make_shared<Data>();
  for (const Body& body : bodies) {
    if (body.dimension() != bodies.front().dimension())
      throw InputError("curves and surfaces cannot share a boundary");
    if (bodies.size() > 1 && !body.closed())
      throw InputError("an open patch cannot share a boundary with other bodies");
    if (body.grid().periods != bodies.front().grid().periods ||
        body.turn() != bodies.front().turn())
      throw InputError(
          "the bodies of a boundary must have the same {}, and run the same way about the z axis",
          Setting::periods);
    if (data->starts.back() + body.nodes() > limits::kNodes)
      throw InputError("the bodies are above the limit of {} nodes", limits::kNodes);
    data->starts.push_back(data->starts.back() + body.nodes());
    if (bodies.size() == 1) break;
    for (int c = 0; c < 3; ++c) {
      append(data->points.axis[c], body.points().axis[c]);
      append(data->normals.axis[c], body.normals().axis[c]);
    }
    append(data->weights, body.weights());
  }
  data->bodies = std::move(bodies);
  data_ = std::move(data);
}

std::size_t Boundary::body_of(Index node) const {
  const std::vector<Index>& starts = data_->starts;
  return std::upper_bound(starts.begin(), starts.end(), node) - starts.begin() - 1;
}

std::string Boundary::describe(Index node) const {
  const std::size_t body = body_of(node);
  const std::string place = bodies()[body].grid().describe(node - nodes_of(body).first);
  return alone() ? place : fmt::format("{} of body {}", place, body);
}

bool Boundary::closed() const {
  return std::all_of(bodies().begin(), bodies().end(),
                     [](const Body& body) { return body.closed(); });
}

bool Boundary::has_sphere() const {
  return std::ranges::any_of(bodies(), [](const Body& body) { return body.grid().sphere; });
}

bool Boundary::has_patches() const { return std::ranges::any_of(bodies(), &Body::patches); }

Boundary Boundary::without_plane() const {
  return has_plane() ? Boundary(std::vector(bodies().begin(), bodies().end() - 1)) : *this;
}

double Boundary::measure() const {
  double sum = 0;
  for (const Body& body : bodies()) sum += body.measure();
  return sum;
}

double Boundary::enclosed() const {
  double sum = 0;
  for (const Body& body : bodies()) sum += body.enclosed();
  return sum;
}

double Boundary::longest_step() const {
  double longest = 0;
  for (const Body& body : bodies()) longest = std::max(longest, body.longest_step());
  return longest;
}

BodyList every_body(const Boundary& boundary) {
  BodyList bodies(boundary.bodies().size());
  for (std::size_t body = 0; body < bodies.size(); ++body) bodies[body] = body;
  return bodies;
}

Field part_of(const Field& field, const Boundary& boundary, std::size_t body) {
  const Index components = std::ssize(field) / boundary.nodes();
  const Range nodes = boundary.nodes_of(body);
  return {field.begin() + nodes.first * components, field.begin() + nodes.last * components};
}

std::vector<double> by_body(const Boundary& boundary, const std::vector<double>& values) {
  std::vector<double> spread;
  for (std::size_t body = 0; body < values.size(); ++body)
    spread.insert(spread.end(), boundary.nodes_of(body).size(), values[body]);
  return spread;
}

std::vector<double> bends_of(const Boundary& boundary) {
  std::vector<double> bends;
  for (const Body& body : boundary.bodies()) {
    for (Index node = 0; node < body.nodes(); ++node) {
      const auto turn = [&](Index step) {
        return length(body.normals()[node] - body.normals()[(node + step) % body.nodes()]);
      };
      bends.push_back(turn(1) + turn(body.grid().nu));
    }
  }
  return bends;
}

Field boundary_mean(const Boundary& boundary, const Field& field, std::vector<std::size_t> bodies) {
  if (bodies.empty()) {
    bodies.resize(boundary.bodies().size());
    std::iota(bodies.begin(), bodies.end(), 0);
  }
  const Index components = std::ssize(field) / boundary.nodes();
  std::vector<ExtendedComplex> sums(components);
  double measure = 0;
  for (const std::size_t body : bodies) {
    const Range nodes = boundary.nodes_of(body);
    for (Index k = nodes.first * components; k < nodes.last * components; ++k)
      sums[k % components] += field[k] * boundary.weights()[k / components];
    measure += boundary.bodies()[body].measure();
  }
  return scaled(1 / measure, Field(sums.begin(), sums.end()));
}

}  // namespace zq
