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
    for (Index k = 0; k < along.size(); ++k) values[k] = -dot(field_, along[k]);
    return values;
  }

 private:
  Vec3 field_;
};

}  // namespace

SharedIncident uniform_field(const Vec3& field) { return std::make_shared<UniformField>(field); }

}  // namespace zq
