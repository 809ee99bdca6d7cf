#pragma once

#include "geometry/bodies/rigid_motions.h"
#include "solve/solve.h"

namespace zq {

/// The forces of a Stokes flow on its bodies, and the torques about their centroids.
class BodyForces {
 public:
  BodyForces(const Boundary& boundary, const Problem& problem);

  /// For a request. It refers to this.
  [[nodiscard]] Moments moments() const;

  struct Load {
    Field force;
    Field torque;
  };
  /// By body, from one column of those moments.
  [[nodiscard]] std::vector<Load> loads(const Field& moments) const;

 private:
  int dimension_;
  Regions regions_;
  std::vector<RigidModes> modes_;
};

}  // namespace zq
