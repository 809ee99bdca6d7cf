#pragma once

#include "geometry/bodies/grid.h"
#include "zeta/lattice.h"

namespace zq {

/// A checked curve or surface with its tangents, unit normals and quadrature weights. Normals point
/// outward on closed shapes, and along du x dv on an open patch.
class Body {
 public:
  /// Computes missing tangents. Refuses a shape that does not close, winds twice or has a zero
  /// Jacobian.
  explicit Body(Samples samples);

  [[nodiscard]] const Samples& samples() const { return samples_; }
  [[nodiscard]] const Grid& grid() const { return samples_.grid; }
  [[nodiscard]] int dimension() const { return grid().dimension; }
  /// Whether it has an inside. How its grid wraps around is another matter.
  [[nodiscard]] bool closed() const { return grid().periodic; }
  /// Null for a smooth body.
  [[nodiscard]] const Patches* patches() const { return samples_.patches.get(); }
  /// Whether it is a surface with patches.
  [[nodiscard]] bool has_edges() const { return patches() != nullptr && dimension() == 3; }
  /// Null unless it is a substrate's plane.
  [[nodiscard]] const PlaneWindow* window() const;
  [[nodiscard]] Index nodes() const { return grid().nodes(); }
  [[nodiscard]] const Vectors& points() const { return samples_.points; }
  [[nodiscard]] const Vectors& tangents(int axis) const { return samples_.tangents[axis]; }
  [[nodiscard]] const Vectors& normals() const { return normals_; }
  /// Each node's area or length.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  /// The weights without what the Gauss rule of a sphere's rings puts into them, so that they are a
  /// smooth function of the point.
  [[nodiscard]] const std::vector<double>& areas() const {
    return grid().sphere ? areas_ : weights_;
  }
  /// The angle about the z axis from one period to the next.
  [[nodiscard]] double turn() const { return turn_; }
  /// +1 where the normal is along du x dv (on a curve, to the right of du), else -1.
  [[nodiscard]] double orientation() const { return orientation_; }

  /// The tangent per grid step.
  [[nodiscard]] Vec3 step(int axis, Index node) const {
    return grid().spacing[axis] * tangents(axis)[node];
  }
  /// The longer of a node's steps.
  [[nodiscard]] double step_length(Index node) const;
  [[nodiscard]] double longest_step() const { return std::max(longest_[0], longest_[1]); }
  [[nodiscard]] double longest_step(int axis) const { return longest_[axis]; }
  /// Per grid step; surfaces only.
  [[nodiscard]] Form first_fundamental_form(Index node) const;

  /// The sum of the weights.
  [[nodiscard]] double measure() const { return measure_; }
  /// The volume or area inside a closed shape. A plane's makes it as thick as its window's core.
  [[nodiscard]] double enclosed() const { return enclosed_; }

  /// The interpolant on another grid over the same parameter range. Patches are graded anew, with
  /// about as many nodes.
  [[nodiscard]] Body resampled(const Grid& grid) const;

 private:
  void compute_normals();
  void check_jacobian() const;
  [[nodiscard]] double signed_volume() const;
  void orient();
  void check_winding() const;

  Samples samples_;
  Vectors normals_;
  std::vector<double> weights_;
  std::vector<double> areas_;
  double turn_ = 0;
  std::array<double, 2> longest_{};
  double orientation_ = 1;
  double measure_ = 0;
  double enclosed_ = 0;
};

}  // namespace zq
