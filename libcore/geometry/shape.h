#pragma once

#include <functional>
#include <optional>

#include "geometry/body.h"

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
  using Formula = std::function<Frame(double u, double v)>;

  /// Closed over [0, 2 pi) in each parameter, or an open patch over [-1/2, 1/2]^2.
  Shape(int dimension, bool periodic, Formula formula);
  /// The interpolant of a geometry.
  explicit Shape(Body body);

  [[nodiscard]] int dimension() const { return range_.dimension; }
  [[nodiscard]] bool periodic() const { return range_.periodic; }
  /// The size that an interpolant came with.
  [[nodiscard]] std::optional<Size> own_size() const;

  /// On a surface, a single N asks for about N nodes with cells as near to square as can be.
  [[nodiscard]] Grid grid(Size size) const;
  [[nodiscard]] Body discretize(Size size) const;

 private:
  /// Any grid over the parameter range.
  Grid range_;
  Formula formula_;
  std::optional<Body> body_;
};

}  // namespace zq
