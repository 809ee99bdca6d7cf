#pragma once

#include "physics/scattering/optics.h"
#include "physics/scattering/t_matrix_sweep.h"
#include "solve/incident/plane_waves.h"

// How much of a plane wave some bodies take and scatter, and where to.
namespace zq {

/// Where Mueller matrices are wanted.
struct ScatteringAngles {
  /// From the wave's direction, toward the side of the plane that `toward` points to.
  std::vector<double> degrees{};
  /// Without one, the x axis; for a wave along that, the y axis. In the plane, angles run
  /// anticlockwise.
  std::optional<Vec3> toward{};
};

/// The cross sections of one boundary in the same waves, for one problem after another. Each solve
/// has a head start from the last.
class SectionSweep {
 public:
  /// Without any directions, the waves come from all. The goal must have digits, and `node_limit`
  /// is as for solve(). Refuses a wave that leaves its scattering plane open.
  SectionSweep(Boundary boundary, PlaneWaves waves, const ScatteringAngles& angles, Goal goal,
               Index node_limit);

  /// For an exterior problem with a real wavenumber: one for each wave, or one for the mean over
  /// all directions. It has the Sections, or else each angle's Mueller matrix. Light without a
  /// polarization gives the mean over two. The caller has checked that the waves are within reach.
  std::vector<Measurement> next(const Problem& problem);

 private:
  Measurement mean(const Problem& problem, TMatrixSweep& matrices) const;
  Solution solved(const Problem& problem, const PlaneWaves& waves, const Request& request);
  std::vector<Measurement> sections(const Problem& problem, const std::vector<Index>& waves);
  std::vector<Measurement> patterns(const Problem& problem, const std::vector<Index>& waves);

  Boundary boundary_;
  PlaneWaves waves_;
  /// In radians.
  std::vector<double> angles_;
  /// With angles, for each wave: its direction is the last row, and its plane holds the first.
  std::vector<Rotation> frames_;
  Goal goal_;
  Index node_limit_;
  HeadStart head_start_;
  std::optional<TMatrixSweep> matrices_;
};

}  // namespace zq
