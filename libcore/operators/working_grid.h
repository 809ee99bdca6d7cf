#pragma once

#include "correction/refined/error_model.h"
#include "geometry/interpolation/atlas.h"
#include "operators/body_data.h"
#include "operators/potential.h"

namespace zq {

/// A potential's densities on each body, by kernel. Each column is brought to a size of about 1, so
/// that it counts in the spectra and takes no round-off from a larger one. It refers to the
/// boundary.
struct Densities {
  /// With a tolerance, each density is interpolated in whichever way suits it, as BodyData does.
  /// Without one, as the rows of a matrix do.
  Densities(const Boundary& boundary, const Potential& potential, std::optional<double> tolerance);

  /// The potential of each density's likely error.
  [[nodiscard]] Potential errors() const;

  /// Over all kernels.
  [[nodiscard]] Spectrum spectrum(std::size_t body) const;

  std::vector<Kernel> kernels;
  /// The powers of 2 that the columns were divided by.
  std::vector<double> scales;
  std::vector<std::vector<BodyData>> bodies;
};

/// The least factors on a body's counts for which the plain sum of a density with this spectrum
/// meets a tolerance at any distance. On a small grid that takes more than a few nodes a
/// wavelength.
std::array<Index, 2> factors_for_distant_waves(const Body& body, const Spectrum& density,
                                               Complex wavenumber, double tolerance);

/// For a constant density, the least count along an axis that does so.
double nodes_for_distant_waves(const Body& body, int axis, Complex wavenumber, double tolerance);

/// The potential on grids that are fine enough to be level 0. Those are the bodies' own, unless a
/// density fills their band, or is smooth only without an area that they do not resolve.
struct WorkingGrid {
  /// Unless there are `distant` targets, the windows reach all of them.
  WorkingGrid(const std::shared_ptr<const Atlas>& own, const Densities& given, double tolerance,
              bool distant = true);

  /// The number here of one of the boundary's own nodes.
  [[nodiscard]] Index node_of(const Boundary& own, Index node) const;

  std::shared_ptr<const Atlas> atlas;
  /// By kernel, over all bodies.
  std::vector<Columns> densities;
  std::vector<double> scales;
  Demand demand;
  /// Whether the bodies' own nodes are among these, as on any grid but a sphere's finer one.
  bool holds_nodes = true;
  /// The splines' relative error, where the cap on the nodes left it above the tolerance; else 0.
  double unfinished = 0;
};

}  // namespace zq
