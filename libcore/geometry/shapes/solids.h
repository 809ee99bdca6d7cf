#pragma once

// Surfaces with edges that come from an outline in the plane.
#include "geometry/patches/patches.h"

namespace zq {

/// The outline of a profile's points, which are radii and heights. Those on the axis count as
/// corners. The marks are as for outline_through(), but there need be none.
Outline profile_through(Vectors points, std::vector<bool> marks);

/// The outline turned about the z axis. It lies on the axis with one side, or nowhere.
Patches revolved(const Outline& profile);

/// The prism over an outline, about z = 0. One with curved sides must be seen whole from its
/// centroid.
Patches extruded(const Outline& outline, double height);

/// The arc of a circle about a centre, over less than half a turn.
Edge arc_about(const Vec3& centre, const Vec3& from, const Vec3& to);

}  // namespace zq
