#pragma once

#include "solve/fresnel.h"

namespace zq {

/// A rule over the directions above a substrate, and in a clear one. It integrates the product of
/// two far fields whose free harmonics go up to a degree. The weights include the intensity.
struct Hemispheres {
  /// Each direction is followed by its copies under the symmetry, whose axis must be the normal.
  Hemispheres(const Fresnel& fresnel, Index degree, double tolerance, const Symmetry& symmetry);

  Vectors directions;
  std::vector<double> weights;
};

}  // namespace zq
