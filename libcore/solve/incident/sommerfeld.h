#pragma once

#include "solve/fresnel.h"

namespace zq {

/// What a penetrable substrate makes of the waves of point sources above it: their reflection
/// there, and the whole field in it. share/doc/method/substrates.md has the integral and its path.
class Sommerfeld {
 public:
  /// Refuses a substrate with waves that run against their energy.
  Sommerfeld(const Problem& problem, int dimension);

  /// As Incident::at() gives it. All targets lie on the same side of the plane.
  [[nodiscard]] Field at(const PointSources& sources, const Cloud& targets, bool magnetic) const;

 private:
  class Path;

  Fresnel fresnel_;
  double wavenumber_;
  int dimension_;
  bool light_;
};

}  // namespace zq
