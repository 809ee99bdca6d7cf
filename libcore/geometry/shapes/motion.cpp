#include "geometry/shapes/motion.h"

#include "geometry/patches/patch_grids.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/setting.h"

namespace zq {

namespace {

/// The turn scales too. A band keeps its edge in its own frame.
void move_face(Face& face, const Motion& motion, const std::function<Vec3(const Vec3&)>& turned) {
  const bool band = face.kind == Face::Kind::band;
  const auto map = [&](const Vec3& vector) {
    return band ? motion.scale * vector : turned(vector);
  };
  for (Edge* const edge : {&face.edge, &face.opposite}) {
    for (Vec3* const end : {&edge->from, &edge->to})
      *end = map(*end) + (band ? Vec3{} : motion.shift);
    std::ranges::transform(edge->bulge, edge->bulge.begin(), map);
  }
  face.origin = turned(face.origin) + motion.shift;
  for (Vec3& row : face.frame) row = 1 / motion.scale * turned(row);
}

}  // namespace

Body moved(const Body& body, const Motion& motion) {
  const Vec3 axis = normalized(motion.axis);
  const double sine = std::sin(motion.angle);
  const double drop = 1 - std::cos(motion.angle);
  const auto turned = [&](const Vec3& vector) {
    const Vec3 across = cross(axis, vector);
    return motion.scale * (vector + sine * across + drop * cross(axis, across));
  };
  // How near the nodes may come to a corner depends on its coordinates, so they are graded anew.
  if (const Patches* const own = body.patches()) {
    Patches faces = *own;
    for (Patch& patch : faces.list) move_face(patch.face, motion, turned);
    faces.uncertainty *= motion.scale;
    faces.check();
    return Body(graded_samples(std::move(faces), own->counts()));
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
