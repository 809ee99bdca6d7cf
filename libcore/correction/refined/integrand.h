#pragma once

#include "geometry/bodies/body.h"
#include "kernels/kernel.h"

// What a refined rule interpolates. Fields may have columns.
namespace zq {

/// Whether the density times the area is interpolated, or the density alone. The normal times the
/// area is as smooth as the shape, while neither factor need be.
inline bool takes_area(const Kernel& kernel) {
  return kernel.signature.source_normal == kernel.other_integrand;
}

Field tangential_part(const Body& body, Field field);

/// What a kernel's numerator multiplies: the density, its tangential part, or that times the area.
/// The map is its own transpose.
Field integrand_of(const Body& body, const Kernel& kernel, Field density);

}  // namespace zq
