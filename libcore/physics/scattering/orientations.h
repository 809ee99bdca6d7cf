#pragma once

#include "physics/scattering/optics.h"
#include "physics/scattering/t_matrix.h"

// Means over all orientations of some bodies, from their T-matrix. Each is a TMatrixSweep::Reader.
namespace zq {

/// The cross sections, to a tolerance.
Field mean_sections(const TMatrix& matrix, const Optics& optics, double tolerance, Budget& budget,
                    double& gain);

/// The Mueller matrix at each scattering angle in turn, in radians.
Field mean_mueller(const TMatrix& matrix, const Optics& optics, const std::vector<double>& angles,
                   double tolerance, Budget& budget, double& gain);

}  // namespace zq
