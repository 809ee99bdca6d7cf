#include "operators/operator.h"

#include "support/fields.h"

namespace zq {

Operator operator+(const Operator& a, const Operator& b) {
  return Operator([a, b](const Field& x) { return plus(a(x), 1, b(x)); });
}

Operator operator-(const Operator& a, const Operator& b) { return a + -1.0 * b; }

Operator operator*(const Operator& a, const Operator& b) {
  return Operator([a, b](const Field& x) { return a(b(x)); });
}

Operator operator*(Complex factor, const Operator& a) {
  return Operator([factor, a](const Field& x) { return scaled(factor, a(x)); });
}

Operator identity() {
  return Operator([](const Field& x) { return x; });
}

Operator diagonal(std::vector<double> factors) {
  return Operator([factors = std::move(factors)](const Field& x) { return weighted(x, factors); });
}

Operator averaging(const Boundary& boundary, BodyGroups groups) {
  return Operator([boundary, groups = std::move(groups)](const Field& x) {
    const Index components = std::ssize(x) / boundary.nodes();
    Field means(x.size());
    for (const std::vector<std::size_t>& group : groups) {
      const Field mean = boundary_mean(boundary, x, group);
      for (const std::size_t body : group) {
        const Range nodes = boundary.nodes_of(body);
        for (Index k = nodes.first * components; k < nodes.last * components; ++k)
          means[k] = mean[k % components];
      }
    }
    return means;
  });
}

Operator normal_averaging(const Boundary& boundary, BodyGroups groups) {
  return Operator([boundary, mean = averaging(boundary, std::move(groups))](const Field& x) {
    const Index components = boundary.dimension();
    Field flux(boundary.nodes());
    for (Index k = 0; k < std::ssize(x); ++k)
      flux[k / components] += x[k] * boundary.normals().axis[k % components][k / components];
    flux = mean(flux);
    Field result(x.size());
    for (Index k = 0; k < std::ssize(x); ++k)
      result[k] = flux[k / components] * boundary.normals().axis[k % components][k / components];
    return result;
  });
}

}  // namespace zq
