#include "geometry/chart.h"

#include "geometry/interpolation.h"
#include "support/fields.h"

namespace zq {
namespace {

/// A move on a sphere's cover that is straight in polar coordinates about the nearer pole. It stays
/// off the pole itself, where the tangents give no normal.
Place moved_on_sphere(const Grid& grid, Place start, Place move) {
  const auto rings = static_cast<double>(grid.nv);
  const double angle = 2 * kPi / static_cast<double>(grid.nu);
  const bool south = 2 * start[1] > rings;
  const double radius = south ? rings - start[1] : start[1];
  const Complex end(radius + (south ? -move[1] : move[1]), radius * move[0] * angle);
  const double distance = std::max(std::abs(end), 1e-8 * rings);
  return {start[0] + std::arg(end) / angle, south ? rings - distance : distance};
}

}  // namespace

Chart::Chart(const Body& body)
    : body_(body),
      search_(body),
      ball_(bounding_ball(body.points())),
      thickness_(body.closed() ? body.dimension() * body.enclosed() / body.measure()
                               : ball_.radius / 2),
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
    if (body_.grid().sphere)
      poles_ = {points_->vector_at({0, 0})[0],
                points_->vector_at({0, static_cast<double>(body_.grid().nv)})[0]};
  });
  return *points_;
}

const Spectrum& Chart::area_spectrum() const {
  std::call_once(area_made_, [&] {
    if (!body_.grid().periodic) return;
    const std::vector<double>& areas = body_.areas();
    area_spectrum_ =
        spectrum_of(weighted(as_field(body_.normals(), body_.dimension()), areas), body_.grid());
    area_spectrum_.include(spectrum_of(Field(areas.begin(), areas.end()), body_.grid()));
  });
  return area_spectrum_;
}

double Chart::pole_distance(const Vec3& point) const {
  std::ignore = points();
  return std::min(length(point - poles_[0]), length(point - poles_[1]));
}

// Gauss-Newton, whose rate is the height times the curvature.
Chart::Foot Chart::foot(const Vec3& target, Place start) const {
  const Grid& grid = body_.grid();
  if (grid.sphere) start = moved_on_sphere(grid, start, {});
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
    if (grid.sphere) start = moved_on_sphere(grid, start, move);
    for (int axis = 0; axis < grid.axes() && !grid.sphere; ++axis) {
      start[axis] += move[axis];
      if (!grid.periodic)
        start[axis] = std::clamp(start[axis], 0.0, static_cast<double>(grid.steps(axis)));
    }
  }
}

}  // namespace zq
