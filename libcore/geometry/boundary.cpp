#include "geometry/boundary.h"

#include <algorithm>

#include "support/error.h"
#include "support/fields.h"

namespace zq {
namespace {

std::vector<Body> only(Body body) {
  std::vector<Body> bodies;
  bodies.push_back(std::move(body));
  return bodies;
}

void append(std::vector<double>& list, const std::vector<double>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

}  // namespace

Boundary::Boundary(Body body) : Boundary(only(std::move(body))) {}

Boundary::Boundary(std::vector<Body> bodies) {
  auto data = std::make_shared<Data>();
  for (const Body& body : bodies) {
    if (body.dimension() != bodies.front().dimension())
      throw InputError("curves and surfaces cannot share a boundary");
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
  return alone() ? place : fmt::format("{} of body {}", place, body + 1);
}

bool Boundary::closed() const {
  return std::all_of(bodies().begin(), bodies().end(),
                     [](const Body& body) { return body.closed(); });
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

Field boundary_mean(const Boundary& boundary, const Field& field) {
  const std::size_t components = field.size() / boundary.nodes();
  const std::vector<double>& weights = boundary.weights();
  std::vector<ExtendedComplex> sums(components);
  for (std::size_t k = 0; k < field.size(); ++k)
    sums[k % components] += field[k] * weights[k / components];
  return scaled(1 / boundary.measure(), Field(sums.begin(), sums.end()));
}

}  // namespace zq
