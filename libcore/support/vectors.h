#pragma once

#include <cmath>
#include <string>

#include "support/types.h"

namespace zq {

/// A point or direction. In the plane its z is 0.
using Vec3 = std::array<double, 3>;

template <int Dim = 3, class T>
ZQ_GENERIC T dot(const std::array<T, 3>& a, const std::array<T, 3>& b) {
  if constexpr (Dim == 2) {
    return a[0] * b[0] + a[1] * b[1];
  } else {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
}

template <class T>
ZQ_GENERIC std::array<T, 3> cross(const std::array<T, 3>& a, const std::array<T, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Vec3 operator+(const Vec3& a, const Vec3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vec3 operator-(const Vec3& a, const Vec3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Vec3 operator*(double a, const Vec3& b) { return {a * b[0], a * b[1], a * b[2]}; }
inline double length(const Vec3& a) { return std::sqrt(dot(a, a)); }
inline Vec3 normalized(const Vec3& a) { return (1 / length(a)) * a; }
inline double angle_between(const Vec3& a, const Vec3& b) {
  return std::atan2(length(cross(a, b)), dot(a, b));
}

/// For a message, as "(1, 0.5)".
std::string point_text(const Vec3& point, int dimension);

/// Many vectors, stored one coordinate after the other for vector loads.
struct Vectors {
  std::array<std::vector<double>, 3> axis;

  Vectors() = default;
  explicit Vectors(Index count) {
    for (auto& values : axis) values.resize(count);
  }
  [[nodiscard]] Index size() const { return std::ssize(axis[0]); }
  [[nodiscard]] bool empty() const { return axis[0].empty(); }
  Vec3 operator[](Index i) const { return {axis[0][i], axis[1][i], axis[2][i]}; }
  void set(Index i, const Vec3& value) {
    for (int c = 0; c < 3; ++c) axis[c][i] = value[c];
  }
  void push_back(const Vec3& value) {
    for (int c = 0; c < 3; ++c) axis[c].push_back(value[c]);
  }
  /// The vectors at `indices`; empty when there are none to choose from.
  [[nodiscard]] Vectors select(const std::vector<Index>& indices) const;
};

/// The centre of the axis-aligned bounding box, and the largest distance from it.
struct Ball {
  Vec3 centre{};
  double radius = 0;
};
Ball bounding_ball(const Vectors& points, Range range);
inline Ball bounding_ball(const Vectors& points) {
  return bounding_ball(points, {0, points.size()});
}

}  // namespace zq
