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

Operator averaging(const Boundary& boundary) {
  return Operator(
      [boundary](const Field& x) { return shifted(Field(x.size()), boundary_mean(boundary, x)); });
}

Operator normal_averaging(const Boundary& boundary) {
  Field normals;
  for (Index node = 0; node < boundary.nodes(); ++node) {
    for (int c = 0; c < boundary.dimension(); ++c)
      normals.emplace_back(boundary.normals()[node][c]);
  }
  return Operator([boundary, normals](Field x) {
    for (std::size_t k = 0; k < x.size(); ++k) x[k] *= normals[k];
    Complex flux = 0;
    for (const Complex mean : boundary_mean(boundary, x)) flux += mean;
    return scaled(flux, normals);
  });
}

}  // namespace zq
