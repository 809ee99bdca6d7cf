#include "solve/net_flux.h"

namespace zq {

std::pair<Complex, double> outflow(const Body& body, const Field& values) {
  const Index components = std::ssize(values) / body.nodes();
  std::pair<Complex, double> sums;
  for (Index k = 0; k < std::ssize(values); ++k) {
    const Index node = k / components;
    sums.first += values[k] * body.weights()[node] *
                  (components > 1 ? body.normals()[node][k % components] : 1);
    sums.second += std::abs(values[k]) * body.weights()[node];
  }
  return sums;
}

Boundary twice_as_fine(const Boundary& boundary) {
  std::vector<Body> bodies;
  for (const Body& body : boundary.bodies())
    bodies.push_back(body.resampled(body.grid().refined(2)));
  return Boundary(std::move(bodies));
}

}  // namespace zq
