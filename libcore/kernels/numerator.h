#pragma once

#include "kernels/definition.h"
#include "support/formula.h"

namespace zq {

/// A user's phi in the kernel phi / r^p.
class Numerator {
 public:
  /// d, r, the source's normal and the target's.
  static const std::vector<std::string>& variables();
  static constexpr int kVariables = 10;
  /// Stands for r = 0, so that sin(r) / r has its limit there. Its tenth power is still a number.
  static constexpr double kLeastDistance = 1e-30;

  /// Refuses a formula that is not one real number, or is not smooth where the source meets the
  /// target on a curve (dimension 2) or a surface.
  Numerator(Formula formula, int dimension);

  [[nodiscard]] const Formula& formula() const { return formula_; }
  /// The power of r that it goes like there, on any smooth boundary.
  [[nodiscard]] int vanishing() const { return vanishing_; }
  [[nodiscard]] bool uses_source_normal() const;
  [[nodiscard]] bool uses_target_normal() const;
  /// Whether turning both points and their normals about the z axis leaves it as it is.
  [[nodiscard]] bool turns_freely() const { return turns_freely_; }

  [[nodiscard]] double at(const Vec3& d, const Vec3& target_normal,
                          const Vec3& source_normal) const;
  /// About its largest size within a distance.
  [[nodiscard]] double size_within(double distance) const;

 private:
  Formula formula_;
  int dimension_;
  int vanishing_ = 0;
  bool turns_freely_ = true;
};

}  // namespace zq
