#include "geometry/motion.h"

#include "geometry/periods.h"
#include "support/error.h"
#include "support/setting.h"

namespace zq {

Body moved(const Body& body, const Motion& motion) {
  const Vec3 axis = (1 / length(motion.axis)) * motion.axis;
  const double sine = std::sin(motion.angle);
  const double drop = 1 - std::cos(motion.angle);
  const auto apply = [&](Vectors& vectors, const Vec3& shift) {
    for (Index k = 0; k < vectors.size(); ++k) {
      const Vec3 across = cross(axis, vectors[k]);
      vectors.set(k,
                  motion.scale * (vectors[k] + sine * across + drop * cross(axis, across)) + shift);
    }
  };
  Samples samples = body.samples();
  apply(samples.points, motion.shift);
  for (Vectors& tangents : samples.tangents) apply(tangents, {});
  samples.uncertainty *= motion.scale;
  if (samples.grid.periods > 1 && !repeats(samples)) {
    throw InputError(
        "so placed, the period does not join its copy turned about the z axis; keep that axis, or "
        "take {} 1",
        Setting::periods);
  }
  return Body(std::move(samples));
}

}  // namespace zq
