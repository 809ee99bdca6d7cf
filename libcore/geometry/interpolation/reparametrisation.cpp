#include "geometry/interpolation/reparametrisation.h"

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/interpolant.h"
#include "geometry/interpolation/interpolation.h"

namespace zq {
namespace {

/// Multiplies the tangent of half a unit vector's colatitude. The result has some positive length.
Vec3 with_half_tangent_times(double factor, const Vec3& s) {
  const double across = s[0] * s[0] + s[1] * s[1];
  // 1 + cos and 1 - cos, without cancellation.
  const double large = 1 + std::abs(s[2]);
  const auto [north, south] =
      s[2] > 0 ? std::pair(large, across / large) : std::pair(across / large, large);
  return {2 * factor * s[0], 2 * factor * s[1], north - factor * factor * south};
}

/// A field on one sphere's grid, at the directions that a map gives for the nodes of another.
template <class Map>
Field mapped(const Field& field, const Grid& from, const Grid& to, const Map& map) {
  std::vector<Place> places;
  for (const Vec3& direction : directions_of(to))
    places.push_back(place_toward(from, map(direction)));
  return values_at(field, from, places);
}

}  // namespace

// The least rotation that takes the nearer end of the z axis to the pole, after a half turn about
// the x axis if that is the southern end.
Reparametrisation::Reparametrisation(const Vec3& pole, double crowding) : crowding_(crowding) {
  const double end = pole[2] < 0 ? -1 : 1;
  const Vec3 first = Vec3{1, 0, 0} - (pole[0] / (1 + end * pole[2])) * (pole + Vec3{0, 0, end});
  rotation_ = {first, cross(pole, first), pole};
}

Body Reparametrisation::body_on(const Body& own, Size whole_grid_size) const {
  if (is_identity() && whole_grid_size == own.grid().size()) return own;
  const Grid grid = own.grid().resized(whole_grid_size);
  if (is_identity()) return own.resampled(grid);
  const auto map = [&](const Field& field) { return forward(field, own.grid(), grid); };
  return Body({grid, map_coordinates(own.points(), 3, map), {}, own.samples().uncertainty});
}

Field Reparametrisation::forward(const Field& field, const Grid& own, const Grid& working) const {
  if (is_identity()) return resample(field, own, working);
  return mapped(field, own, working, [&](const Vec3& direction) {
    return rotated_back(rotation_, with_half_tangent_times(1 / crowding_, direction));
  });
}

Field Reparametrisation::back(const Field& field, const Grid& working, const Grid& own) const {
  if (is_identity()) return resample(field, working, own);
  return mapped(field, working, own, [&](const Vec3& direction) {
    return with_half_tangent_times(crowding_, rotated(rotation_, direction));
  });
}

}  // namespace zq
