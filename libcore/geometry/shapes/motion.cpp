#include "geometry/shapes/motion.h"

#include "geometry/patches/patches.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/setting.h"

namespace zq {

Body moved(const Body& body, const Motion& motion) {
  const Vec3 axis = (1 / length(motion.axis)) * motion.axis;
  const double sine = std::sin(motion.angle);
  const double drop = 1 - std::cos(motion.angle);
  const auto turned = [&](const Vec3& vector) {
    const Vec3 across = cross(axis, vector);
    return motion.scale * (vector + sine * across + drop * cross(axis, across));
  };
  // How near the nodes may come to a corner depends on its coordinates, so they are graded anew.
  if (const Patches* const corners = body.patches()) {
    Outline outline = corners->outline;
    for (Edge& edge : outline.edges) {
      edge.from = turned(edge.from) + motion.shift;
      edge.to = turned(edge.to) + motion.shift;
      std::ranges::transform(edge.bulge, edge.bulge.begin(), turned);
    }
    outline.uncertainty *= motion.scale;
    outline.check();
    return Body(graded_samples(std::move(outline), corners->counts()));
  }
  const auto apply = [&](Vectors& vectors, const Vec3& shift) {
    for (Index k = 0; k < vectors.size(); ++k) vectors.set(k, turned(vectors[k]) + shift);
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
