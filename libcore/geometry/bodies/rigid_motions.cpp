#include "geometry/bodies/rigid_motions.h"

#include "geometry/symmetry/congruence.h"
#include "support/fields.h"

namespace zq {

std::vector<double> evening_factors(const Body& body) {
  std::vector<double> factors(body.nodes(), 1);
  if (body.patches()) return factors;
  double cells = 0;
  for (Index node = 0; node < body.nodes(); ++node)
    cells += body.weights()[node] / body.areas()[node];
  for (Index node = 0; node < body.nodes(); ++node)
    factors[node] = body.measure() / cells / body.areas()[node];
  return factors;
}

// By the divergence theorem, from a point near the centroid.
RigidModes::RigidModes(const Body& body, Index components) : components_(components) {
  const Vec3 near = centre_of(body);
  Vec3 moment{};
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 x = body.points()[node] - near;
    moment = moment + dot(x, x) / 2 * body.weights()[node] * body.normals()[node];
    radius_ = std::max(radius_, length(x));
  }
  centroid_ = near + (1 / body.enclosed()) * moment;
}

Columns RigidModes::on(const Body& body) const {
  Columns modes = Columns::zeros(body.nodes() * components_, count());
  for (Index node = 0; node < body.nodes(); ++node) {
    for (Index mode = 0; mode < count(); ++mode) {
      Vec3 axis{};
      axis[mode < components_ ? mode : mode + 3 - count()] = 1;
      const Vec3 field = mode < components_
                             ? axis
                             : cross(axis, (1 / radius_) * (body.points()[node] - centroid_));
      for (Index c = 0; c < components_; ++c) modes.row(node * components_ + c)[mode] = field[c];
    }
  }
  return modes;
}

// Gauss-Jordan elimination on the columns. The modes' products form a positive definite matrix.
Columns RigidModes::duals_on(const Body& body) const {
  const Columns modes = on(body);
  Columns duals(count(), weighted(modes.values, evening_factors(body)));
  for (Index mode = 0; mode < count(); ++mode) {
    std::vector<double> products(count());
    for (Index k = 0, end = duals.rows(); k < end; ++k) {
      const double factor = body.weights()[k / components_] * modes.row(k)[mode].real();
      for (Index c = 0; c < count(); ++c) products[c] += factor * duals.row(k)[c].real();
    }
    for (Index k = 0, end = duals.rows(); k < end; ++k) {
      const Complex pivot = duals.row(k)[mode] / products[mode];
      for (Index c = 0; c < count(); ++c)
        duals.row(k)[c] = c == mode ? pivot : duals.row(k)[c] - products[c] * pivot;
    }
  }
  return duals;
}

}  // namespace zq
