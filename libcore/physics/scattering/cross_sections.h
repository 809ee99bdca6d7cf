#pragma once

#include "solve/head_start.h"
#include "solve/incident/plane_waves.h"

// How much of a plane wave some bodies take and scatter. share/doc/method/media.md has the
// formulas.
namespace zq {

/// Areas, or in the plane lengths.
struct CrossSections {
  double extinction = 0;
  double scattering = 0;
  double absorption = 0;
  double backscattering = 0;
  /// It holds for each of them, and its size is the extinction.
  Budget budget{};
};

inline constexpr auto kSections = std::to_array<std::pair<const char*, double CrossSections::*>>(
    {{"extinction", &CrossSections::extinction},
     {"scattering", &CrossSections::scattering},
     {"absorption", &CrossSections::absorption},
     {"backscattering", &CrossSections::backscattering}});

/// The cross sections of one boundary in the same waves, for one problem after another. Each solve
/// has a head start from the last.
class SectionSweep {
 public:
  /// Without any directions, the waves come from all. The goal must have digits, and `node_limit`
  /// is as for solve().
  SectionSweep(Boundary boundary, PlaneWaves waves, Goal goal, Index node_limit)
      : boundary_(std::move(boundary)),
        waves_(std::move(waves)),
        goal_(std::move(goal)),
        node_limit_(node_limit) {}

  /// For an exterior problem with a real wavenumber: one for each wave, or one for the mean over
  /// all directions. Light without a polarization gives the mean over two. The caller has
  /// checked that the waves are within reach.
  std::vector<CrossSections> next(const Problem& problem);

 private:
  struct Found {
    std::vector<CrossSections> sections;
    /// The far field's mean size over its terms, in the wave where that is least.
    double brightness = 1;
  };
  /// The bodies lie within x radians of a centre.
  Found solved(const Problem& problem, double x, const PlaneWaves& given);

  Boundary boundary_;
  PlaneWaves waves_;
  Goal goal_;
  Index node_limit_;
  HeadStart head_start_;
  /// Of the last solve.
  double brightness_ = 1;
};

}  // namespace zq
