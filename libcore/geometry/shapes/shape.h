#pragma once

#include <functional>
#include <optional>

#include "geometry/bodies/boundary.h"

namespace zq {

/// A boundary that can be put on a grid of any size.
class Shape {
 public:
  /// A point and its derivatives with respect to the parameters.
  struct Frame {
    Vec3 point{};
    Vec3 du{};
    Vec3 dv{};
  };
  /// Takes u, and then v, so that a grid's columns can share their work.
  using Map = std::function<std::function<Frame(double v)>(double u)>;

  /// Parameters run over [0, 2 pi), but a sphere's v over (0, pi), and a patch's over [-1/2, 1/2].
  enum class Kind { curve, torus, sphere, patch };

  /// It is known to repeat `symmetry` times along u, by rotation about the z axis.
  Shape(Kind kind, Map formula, Index symmetry = 1);
  /// The interpolant of a geometry.
  explicit Shape(Body body);
  explicit Shape(const Patches& faces);

  /// From now on, sizes count the nodes of one of so many periods; 0 takes as many as it has.
  void take_period(Index periods);
  /// The same shape, with u starting later by an angle. Only for a formula.
  [[nodiscard]] Shape shifted(double angle) const;

  [[nodiscard]] int dimension() const { return range_.dimension; }
  [[nodiscard]] Index periods() const { return range_.periods; }
  [[nodiscard]] bool periodic() const { return range_.periodic; }
  [[nodiscard]] bool has_patches() const { return body_ && body_->patches(); }
  /// The size that an interpolant came with.
  [[nodiscard]] std::optional<Size> own_size() const;

  /// On a surface, a single N asks for about N nodes with cells as near to square as can be.
  [[nodiscard]] Grid grid(Size size) const;
  /// Records in the samples what the grid loses of the shape unseen. Refuses periods that it lacks.
  [[nodiscard]] Body discretize(Size size) const;

 private:
  [[nodiscard]] Samples sample(const Grid& grid, Index columns) const;
  [[nodiscard]] double aliasing(const Body& body) const;
  [[nodiscard]] Body resample(const Grid& grid) const;
  [[nodiscard]] Body regrade(Size size) const;
  /// Any grid over the parameter range.
  Grid range_;
  Map formula_;
  Index symmetry_ = 1;
  std::optional<Body> body_;
};

/// Refuses a size at which the shapes together have too many nodes.
void check_total_size(const std::vector<Shape>& shapes, Size size);

/// Each shape at the size, or else at its own.
Boundary discretize(const std::vector<Shape>& shapes, std::optional<Size> size);

}  // namespace zq
