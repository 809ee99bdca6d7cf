#pragma once

#include "geometry/bodies/boundary.h"
#include "geometry/patches/patches.h"

// The plane below some bodies. share/doc/method/substrates.md explains its faces.
namespace zq {

/// Whatever makes a density on the plane rough lies outside this ellipse about each of its faces.
/// That is the sum of the half axes, over half the face's width.
inline constexpr double kFaceEllipse = 3;

/// One for each radius. A line has two, on both sides of the centre.
Patches plane_patches(PlaneWindow window, int dimension);

/// The bodies, and then a plane on a grid that only outlines its core. Refuses a body that does not
/// lie above it.
Boundary with_plane(const Boundary& bodies, const Vectors& targets);

}  // namespace zq
