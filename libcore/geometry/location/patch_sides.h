#pragma once

// Where a point lies beside a body that is made of patches.
#include "geometry/interpolation/chart.h"
#include "geometry/patches/patches.h"

namespace zq {

/// The point of a patch that is nearest to another point, and the way from there to that.
struct PatchFoot {
  std::size_t patch = 0;
  Share at{};
  Vec3 lift{};

  [[nodiscard]] double distance() const { return length(lift); }
};

PatchFoot nearest_patch(const Chart& chart, const Vec3& point);

/// As side_of() has it.
int side_of_patches(const Chart& chart, const Vec3& point);

/// The unit vector along a face's area, also at a tip.
Vec3 normal_at(const Face& face, Share at);

}  // namespace zq
