#pragma once

#include "geometry/corners/edge.h"

namespace zq {

/// A point of a face: the fractions across it and along it.
using Share = std::array<Fraction, 2>;

/// A smooth piece of a body. It is an edge, with a line across it through each of its points.
struct Face {
  enum class Kind {
    /// The side of a curve, whose lines are single points.
    side,
    /// The edge has a radius and a height for its x and y, and turns about the frame's last axis.
    band,
    /// Straight lines go from the edge to the opposite one, which may be a single point.
    ruled,
  };

  Kind kind = Kind::side;
  Edge edge;
  Edge opposite{};
  /// Of a band: a point on its axis, and orthonormal rows.
  Vec3 origin{};
  std::array<Vec3, 3> frame{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  /// By axis and end, the narrower angle between the face and its neighbour there. It is pi where
  /// densities are smooth, and a little less where only the curvature jumps.
  std::array<std::array<double, 2>, 2> openings{{{kPi, kPi}, {kPi, kPi}}};

  [[nodiscard]] bool straight() const { return edge.straight() && opposite.straight(); }
  /// Whether all lines end in one point.
  [[nodiscard]] bool pointed() const {
    return kind == Kind::ruled && opposite.from == opposite.to && opposite.straight();
  }

  /// Whether the lines along an axis meet in one point at an end.
  [[nodiscard]] bool has_tip(int axis, int end) const {
    if (kind == Kind::band) return (end == 0 ? edge.from : edge.to)[0] == 0;
    return pointed() && axis == 0 && end == 1;
  }

  [[nodiscard]] Anchored point(Share at) const;
  /// The derivative in one of the fractions.
  [[nodiscard]] Vec3 tangent(int axis, Share at) const;
  /// The way to the point whose fraction along differs by a little, with all its digits.
  [[nodiscard]] Vec3 chord(Share from, double change) const;
  /// The normal times the area, or a curve's length, for each unit of the fractions.
  [[nodiscard]] Vec3 area(Share at) const;

  /// A line, from one of its points. After a change of the fraction across, with the sweep (f, g),
  /// the point has moved by f moves[0] + g moves[1], and its area has changed likewise.
  struct Line {
    Vec3 along{};
    Vec3 area{};
    std::array<Vec3, 2> moves{};
    std::array<Vec3, 2> area_changes{};
  };
  [[nodiscard]] Line line(Share at) const;
  [[nodiscard]] std::array<double, 2> sweep(double change) const;

  /// The complex change across a line at which its distance to a target is 0. The offset goes from
  /// the target to the line's point, which on a band must be the nearest.
  [[nodiscard]] Complex pole_across(const Line& line, const Vec3& offset) const;
  /// Likewise the changes along the face at which an integral over the line is singular, as far as
  /// tangents tell.
  void add_poles_along(Share at, const Vec3& offset, std::vector<Complex>& poles) const;

  /// The local minimum of the distance to a point, from a start near it, and the least one.
  [[nodiscard]] Share foot(const Vec3& target, Fraction start) const;
  [[nodiscard]] Share nearest(const Vec3& target) const;

  /// The least and the greatest length of the tangents along an axis, over the lines between two
  /// fractions across.
  [[nodiscard]] std::array<double, 2> speeds(int axis, Share across = {{{0, 1}, {1, 0}}}) const;
  /// The angle by which the lines along an axis turn, in either sense.
  [[nodiscard]] double turning(int axis) const;
  [[nodiscard]] Ball ball() const;
};

}  // namespace zq
