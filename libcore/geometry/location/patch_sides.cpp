#include "geometry/location/patch_sides.h"

namespace zq {

namespace {

/// Feet that lie this near each other, over their distance from the point, are one. A foot is found
/// to the root of the rounding.
constexpr double kSameFoot = 1e-6;

/// The angle that a face fills about a point of its rim.
double angle_at(const Face& face, const Vec3& point, double slack) {
  if (face.kind != Face::Kind::ruled) return kPi;
  constexpr std::array<Fraction, 2> kEnds{{{0, 1}, {1, 0}}};
  for (int corner = 0; corner < 4; ++corner) {
    const Share at{kEnds[corner % 2], kEnds[corner / 2]};
    if (length(face.point(at) - Anchored{point}) > slack) continue;
    if (face.pointed() && corner % 2 == 1)
      return angle_between(face.tangent(0, {at[0], kEnds[0]}), face.tangent(0, {at[0], kEnds[1]}));
    return angle_between((corner == 1 || corner == 2 ? -1 : 1) * face.tangent(0, at),
                         face.tangent(1, at));
  }
  return kPi;
}

/// Those that may hold the nearest point, which is no farther than a bound.
std::vector<PatchFoot> feet_within(const Patches& patches, const Vec3& point, double bound) {
  std::vector<PatchFoot> feet;
  for (std::size_t k = 0; k < patches.list.size(); ++k) {
    const Patch& patch = patches.list[k];
    if (length(point - patch.ball.centre) - patch.ball.radius > (1 + kSameFoot) * bound) continue;
    const Share at = patch.face.nearest(point);
    feet.push_back({k, at, Anchored{point} - patch.face.point(at)});
    bound = std::min(bound, feet.back().distance());
  }
  return feet;
}

std::vector<PatchFoot> feet_on(const Chart& chart, const Vec3& point) {
  return feet_within(*chart.body().patches(), point,
                     chart.search().nearest(point).distance + chart.slack());
}

}  // namespace

Vec3 normal_at(const Face& face, Share at) {
  // A tip has no normal of its own, and takes that of a point so near it.
  constexpr double kOffTheTip = 1e-9;
  for (Fraction& own : at) {
    if (own.done == 0) own = {kOffTheTip, 1 - kOffTheTip};
    if (own.left == 0) own = {1 - kOffTheTip, kOffTheTip};
  }
  return normalized(face.area(at));
}

PatchFoot nearest_patch(const Chart& chart, const Vec3& point) {
  return std::ranges::min(feet_on(chart, point), {}, &PatchFoot::distance);
}

// Where a corner or an edge is nearest, its faces' normals tell the side, each weighted by the
// angle that it fills there.
int side_of_patches(const Chart& chart, const Vec3& point) {
  const std::vector<PatchFoot> feet = feet_on(chart, point);
  const PatchFoot nearest = std::ranges::min(feet, {}, &PatchFoot::distance);
  if (nearest.distance() <= chart.slack()) return 0;
  const double slack = kSameFoot * nearest.distance() + chart.slack();
  Vec3 normal{};
  for (const PatchFoot& foot : feet) {
    const Face& face = chart.body().patches()->list[foot.patch].face;
    if (length(foot.lift - nearest.lift) <= slack)
      normal = normal + angle_at(face, point - nearest.lift, slack) * normal_at(face, foot.at);
  }
  return chart.body().orientation() * dot(nearest.lift, normal) > 0 ? 1 : -1;
}

}  // namespace zq
