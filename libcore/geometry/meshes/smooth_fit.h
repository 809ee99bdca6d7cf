#pragma once

#include "geometry/bodies/body.h"
#include "geometry/meshes/mesh.h"

namespace zq {

/// A sphere-like body that follows a closed mesh, with the largest distance between the two as its
/// uncertainty. Refuses a mesh that its centroid does not see whole, or that no such body follows
/// closely. The messages go on from "it has too many faces, and".
Body smooth_fit_of(const Mesh& mesh);

}  // namespace zq
