#pragma once

#include <functional>
#include <mutex>
#include <optional>

#include "geometry/bodies/body.h"
#include "geometry/interpolation/interpolant.h"
#include "geometry/interpolation/spectrum.h"
#include "geometry/location/node_search.h"

namespace zq {

/// A body's geometry at any parameters: the interpolant of its points. Each body has one chart that
/// serves about every point; a sphere's is its cover. It refers to the body. A curve with corners
/// has the measures and the search, but its points come from its outline.
class Chart {
 public:
  explicit Chart(const Body& body);

  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] const NodeSearch& search() const { return search_; }
  /// Of the points, with amplitudes as lengths. Empty on an open patch, and with corners.
  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  /// The length over which fields vary: the radius of a disc or a ball.
  [[nodiscard]] double thickness() const { return thickness_; }
  /// The error in the coordinates that rounding them makes.
  [[nodiscard]] double round_off() const { return round_off_; }

  /// How far the nodes may lie from the chart.
  [[nodiscard]] double slack() const { return slack_; }
  [[nodiscard]] const Ball& ball() const { return ball_; }
  /// To the nearer of a sphere's poles.
  [[nodiscard]] double pole_distance(const Vec3& point) const;
  /// Made on first use, from any thread.
  [[nodiscard]] const Interpolant& points() const;
  /// Of the area and the normal times the area, likewise. Empty on an open patch.
  [[nodiscard]] const Spectrum& area_spectrum() const;

  struct Point {
    Place place{};
    Vec3 point{};
    /// Per step of the grid. A curve's dv is the z axis.
    Vec3 du{};
    Vec3 dv{};
    Vec3 normal{};
  };
  /// On a sphere it stays just off the poles, where the tangents give no normal.
  [[nodiscard]] Point at(Place place) const { return moved(place, {}); }
  /// The point that the tangential part of a short shift leads to. It stops at an edge.
  [[nodiscard]] Point moved(const Point& from, const Vec3& shift) const;

  /// A function of space, at one point.
  struct Slope {
    double value = 0;
    Vec3 gradient{};
    /// The value's round-off.
    double noise = 0;
    /// A tangential gradient below this counts as level.
    double level = 0;
  };
  /// The local minimum of a function on the body. `reach` guesses 1 over its second derivative.
  [[nodiscard]] Point downhill(Place start, double reach,
                               const std::function<Slope(const Vec3&)>& function) const;

  /// A point of the body, and how far some other point lies along the normal there.
  struct Foot {
    Place place{};
    Vec3 point{};
    Vec3 normal{};
    double height = 0;
    /// How far the other point lies from that line: next to nothing, except beyond an edge.
    double aside = 0;
  };
  /// The nearest point to `target` on the sheet of the body that holds a place.
  [[nodiscard]] Foot foot(const Vec3& target, Place start) const;
  /// Of the other point: 1 outside or above, -1 inside or below, and 0 within the slack.
  [[nodiscard]] int side(const Foot& foot) const {
    return std::abs(foot.height) <= slack_ ? 0 : foot.height > 0 ? 1 : -1;
  }

 private:
  [[nodiscard]] Point moved(Place start, Place move) const;

  const Body& body_;
  NodeSearch search_;
  Ball ball_;
  Spectrum spectrum_;
  double thickness_;
  double round_off_;
  double slack_;
  mutable std::once_flag made_;
  mutable std::optional<Interpolant> points_;
  mutable std::array<Vec3, 2> poles_{};
  mutable std::once_flag area_made_;
  mutable Spectrum area_spectrum_;
};

}  // namespace zq
