#pragma once

#include "geometry/bodies/boundary.h"
#include "geometry/patches/patches.h"

// The plane below some bodies. share/doc/method/substrates.md explains its faces.
namespace zq {

/// Whatever makes a density on the plane rough lies outside this ellipse about each of its bands.
/// That is the sum of the half axes, over half the band's width.
inline constexpr double kBandEllipse = 3;

/// Away from the bodies, the ratio of one face's outer end to the last one's.
double face_growth(int dimension);

/// One for each radius. A line has two, on both sides of the centre.
Patches plane_patches(PlaneWindow window, int dimension);

/// The bodies, and then a plane on a grid that only outlines its core. Refuses a body that does not
/// lie above it.
Boundary with_plane(const Boundary& bodies, const Vectors& targets);

}  // namespace zq
