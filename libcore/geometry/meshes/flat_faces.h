#pragma once

#include <optional>

#include "geometry/meshes/mesh.h"
#include "geometry/patches/patches.h"

namespace zq {

/// The faces that a closed mesh's coplanar triangles merge into. Their uncertainty is how far those
/// lie from them. Empty if there are more than the limit.
std::optional<Patches> flat_faces_of(const Mesh& mesh);

}  // namespace zq
