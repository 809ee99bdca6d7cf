#include "geometry/symmetry/node_maps.h"

#include "geometry/interpolation/interpolation.h"
#include "geometry/symmetry/congruence.h"

namespace zq {

std::unique_ptr<NodeMaps> NodeMaps::of(const Body& body, std::optional<Vec3> centre) {
  return (body.grid().has_lines() ? line_maps : face_maps)(body, centre);
}

double round_off_of_images(const Body& body) {
  return kCongruenceRoundings * noise_level(body.points());
}

}  // namespace zq
