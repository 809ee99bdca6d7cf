#include "solve/net_flux.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {

void tell_defect(double defect, double total, const std::string& message, const std::string& remedy,
                 const std::string& consequence) {
  if (defect > kRefusedFlux * total) throw InputError("{}; {}", message, remedy);
  if (defect > kNotableFlux * total) warn("{}; {}", message, consequence);
}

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
