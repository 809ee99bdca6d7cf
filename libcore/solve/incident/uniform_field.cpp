#include <utility>
#include "solve/incident/incident.h"
#include "support/error.h"

namespace zq {
namespace {

class UniformField final : public Incident {
 public:
  explicit UniformField(const Vec3& field) : field_(field) {}

  void check(const Boundary&, const Regions&, const Problem& problem) const override {
    if (problem.pde != Pde::laplace)
      throw InputError("a uniform field is for {} laplace", Setting::pde);
  }

  [[nodiscard]] Columns at(const Kernel&, const Cloud& targets, Range, bool) const override {
    const Vectors& along = targets.normals.empty() ? targets.points : targets.normals;
    Field values(along.size());
    for (Index k = 0; k < along.size(); ++k) {
      values[k] = -dot(field_, along[k]);
      if (targets.points[k][up_] < 0) values[k] += shielded_ * along[k][up_];
    }
    return values;
  }

  [[nodiscard]] SharedIncident over_substrate(const Problem& problem,
                                              int dimension) const override {
    const Material material = problem.substrate.value_or(Material());
    const auto own = std::make_shared<UniformField>(field_);
    own->up_ = dimension - 1;
    Vec3 level = field_;
    const double normal = std::exchange(level[own->up_], 0);
    if (material.fixes_constant() ? length(level) > 0 : !material.penetrable() && normal != 0) {
      throw InputError("a uniform field must lie {} this substrate, to meet its condition",
                       material.fixes_constant() ? "across" : "along");
    }
    own->shielded_ = normal * (1.0 - 1.0 / material.contrast);
    return own;
  }

 private:
  Vec3 field_;
  /// Over a substrate: its normal's axis, and what the field loses in it.
  int up_ = 0;
  Complex shielded_ = 0;
};

}  // namespace

SharedIncident uniform_field(const Vec3& field) { return std::make_shared<UniformField>(field); }

}  // namespace zq
