#include "geometry/chart.h"

#include "geometry/interpolation.h"
#include "support/fields.h"

namespace zq {

Chart::Chart(const Body& body)
    : body_(body),
      search_(body),
      thickness_(body.closed() ? body.dimension() * body.enclosed() / body.measure()
                               : bounding_ball(body.points()).radius / 2),
      round_off_(noise_level(body.points())) {
  if (!body.grid().periodic) return;
  const Field points = as_field(body.points(), body.dimension());
  const double size = largest_size(points);
  spectrum_ = spectrum_of(points, body.grid());
  for (int axis = 0; axis < 2; ++axis) {
    for (Band& band : spectrum_.axes[axis]) band.amplitude *= size;
    spectrum_.tails[axis].amplitude *= size;
  }
}

const Interpolant& Chart::points() const {
  std::call_once(made_, [&] {
    std::array<SplineChoice, 2> splines;
    for (int axis = 0; axis < 2; ++axis) {
      splines[axis] =
          SplineChoice::of(spectrum_, axis, std::max(round_off_, 1e-3 * spectrum_.lost()), 2);
      // Beyond the last band there is only round-off, which would ripple the surface.
      if (!spectrum_.axes[axis].empty())
        splines[axis].band = spectrum_.axes[axis].back().frequency + 1e-9;
    }
    const auto& axes = body_.points().axis;
    points_.emplace(body_.grid(), std::vector(axes.begin(), axes.begin() + body_.dimension()),
                    splines);
  });
  return *points_;
}

// Gauss-Newton, whose rate is the height times the curvature.
Chart::Foot Chart::foot(const Vec3& target, Place start) const {
  const Grid& grid = body_.grid();
  for (int iteration = 0;; ++iteration) {
    auto [point, du, dv] = points().vector_at(start);
    if (grid.dimension == 2) dv = {0, 0, 1};
    const Vec3 area = cross(du, dv);
    const Vec3 offset = target - point;
    const Place move{dot(cross(offset, dv), area) / dot(area, area),
                     dot(cross(du, offset), area) / dot(area, area)};
    const Vec3 normal = (body_.orientation() / length(area)) * area;
    const double height = dot(offset, normal);
    const double aside = length(offset - height * normal);
    if (aside < 1e-6 * std::abs(height) + 4 * round_off_ || iteration == 20)
      return {target - height * normal, normal, height, aside};
    for (int axis = 0; axis < grid.axes(); ++axis) {
      start[axis] += move[axis];
      if (!grid.periodic)
        start[axis] = std::clamp(start[axis], 0.0, static_cast<double>(grid.steps(axis)));
    }
  }
}

}  // namespace zq
