#pragma once

#include <functional>

#include "geometry/boundary.h"

namespace zq {

/// A linear map of fields. It is a value: copies share whatever it was planned with.
class Operator {
 public:
  using Map = std::function<Field(const Field&)>;
  explicit Operator(Map map) : map_(std::move(map)) {}

  Field operator()(const Field& field) const { return map_(field); }

 private:
  Map map_;
};

Operator operator+(const Operator& a, const Operator& b);
Operator operator-(const Operator& a, const Operator& b);
/// a after b.
Operator operator*(const Operator& a, const Operator& b);
Operator operator*(Complex factor, const Operator& a);

Operator identity();
/// Multiplies all components at each node by that node's factor.
Operator diagonal(std::vector<double> factors);
/// Bodies that are averaged together.
using BodyGroups = std::vector<std::vector<std::size_t>>;

/// Puts each component's mean over a group at each of the group's nodes, and 0 at all others.
Operator averaging(const Boundary& boundary, BodyGroups groups);
/// From a vector field v to n <n . v>, where <.> is that mean.
Operator normal_averaging(const Boundary& boundary, BodyGroups groups);

}  // namespace zq
