#include "physics/body_forces.h"

namespace zq {

BodyForces::BodyForces(const Boundary& boundary, const Problem& problem)
    : dimension_(boundary.dimension()), regions_(boundary, problem) {
  for (const Body& body : boundary.bodies()) modes_.emplace_back(body, dimension_);
}

// A double layer has no force or torque.
Moments BodyForces::moments() const {
  const Index each = modes_[0].count();
  return {each * std::ssize(modes_),
          [this, each](const Body& body, std::size_t b) -> Moments::Weights {
            if (regions_.sides[b] < 0) return {};
            return {static_cast<Index>(b) * each, modes_[b].on(body)};
          }};
}

// The fluid has no inertia, so a container takes up what the bodies in it give off.
std::vector<BodyForces::Load> BodyForces::loads(const Field& moments) const {
  const Index each = modes_[0].count();
  std::vector<std::array<Components, 2>> all(modes_.size());
  for (std::size_t b = 0; b < all.size(); ++b) {
    if (regions_.sides[b] < 0) continue;
    auto& [force, torque] = all[b];
    for (Index mode = 0; mode < each; ++mode)
      (mode < dimension_ ? force[mode] : torque[mode + 3 - each]) =
          -modes_[b].arm(mode) * moments[b * each + mode];
    const std::size_t wall = regions_.beside(b).bodies[0];
    const Components turning = cross(modes_[b].centroid() - modes_[wall].centroid(), force);
    for (int c = 0; regions_.sides[wall] < 0 && c < 3; ++c) {
      all[wall][0][c] -= force[c];
      all[wall][1][c] -= torque[c] + turning[c];
    }
  }
  std::vector<Load> loads;
  loads.reserve(all.size());
  for (const auto& [force, torque] : all)
    loads.push_back({{force.begin(), force.begin() + dimension_},
                     {torque.end() - (each - dimension_), torque.end()}});
  return loads;
}

}  // namespace zq
