#pragma once

#include <mutex>
#include <optional>

#include "geometry/body.h"
#include "geometry/interpolant.h"
#include "geometry/node_search.h"
#include "geometry/spectrum.h"

namespace zq {

/// A body's geometry at any parameters: the interpolant of its points. Each body has one chart that
/// serves about every point; a sphere's is its cover. It refers to the body.
class Chart {
 public:
  explicit Chart(const Body& body);

  [[nodiscard]] const Body& body() const { return body_; }
  [[nodiscard]] const NodeSearch& search() const { return search_; }
  /// Of the points, with amplitudes as lengths. Empty on an open patch.
  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  /// The length over which fields vary: the radius of a disc or a ball.
  [[nodiscard]] double thickness() const { return thickness_; }
  /// The error in the coordinates that rounding them makes.
  [[nodiscard]] double round_off() const { return round_off_; }

  /// How far the nodes may lie from the chart.
  [[nodiscard]] double slack() const {
    return 16 * round_off_ + (body_.grid().sphere ? 4 * spectrum_.tails[1].lost() : 0);
  }
  [[nodiscard]] const Ball& ball() const { return ball_; }
  /// To the nearer of a sphere's poles.
  [[nodiscard]] double pole_distance(const Vec3& point) const;
  /// Made on first use, from any thread.
  [[nodiscard]] const Interpolant& points() const;
  /// Of the area and the normal times the area, likewise. Empty on an open patch.
  [[nodiscard]] const Spectrum& area_spectrum() const;

  /// A point of the body, and how far some other point lies along the normal there.
  struct Foot {
    Vec3 point{};
    Vec3 normal{};
    double height = 0;
    /// How far the other point lies from that line: next to nothing, except beyond an edge.
    double aside = 0;
  };
  /// The nearest point to `target`, from a place where the body is flat between the two.
  [[nodiscard]] Foot foot(const Vec3& target, Place start) const;

 private:
  const Body& body_;
  NodeSearch search_;
  Ball ball_;
  Spectrum spectrum_;
  double thickness_;
  double round_off_;
  mutable std::once_flag made_;
  mutable std::optional<Interpolant> points_;
  mutable std::array<Vec3, 2> poles_{};
  mutable std::once_flag area_made_;
  mutable Spectrum area_spectrum_;
};

}  // namespace zq
