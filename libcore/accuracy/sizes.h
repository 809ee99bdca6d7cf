#pragma once

#include "operators/refined_sum.h"

namespace zq {

/// Sizes of one column of a potential at some places. They follow from the kernels, the distances
/// and the largest values of the densities, with no sum.
struct Sizes {
  /// Of the least and of the largest among the kernels' terms. The larger ones may cancel.
  double terms = 0;
  double largest_terms = 0;
  /// What any smooth densities of these sizes may give, with the cancellation that waves bring.
  double response = 0;
  /// The same for the grid's shortest waves, which a derivative raises and which die on their way.
  double rough_response = 0;
  /// Bounds on the errors from what the grids lose of the densities and of the shape, and from the
  /// rounding of coordinates that lie far from the origin.
  double resolution = 0;
  double shape = 0;
  double coordinates = 0;

  static constexpr std::array kAll{&Sizes::terms,          &Sizes::largest_terms, &Sizes::response,
                                   &Sizes::rough_response, &Sizes::resolution,    &Sizes::shape,
                                   &Sizes::coordinates};
};

/// A sum of terms has this round-off, relative to the largest: two roundings in each of a kernel's
/// value and the density.
inline constexpr double kTermRoundOff = 4e-16;

/// The relative error of a body's normals that comes from lying far from the origin.
double rounding_of_normals(const Chart& chart);

/// For each column, the size of a density on one body: its largest value, or for a place that is
/// `distant` the mean of its values' sizes. So too with corners, where it may be unbounded. A plane
/// has the mean over its window's core.
std::vector<double> density_sizes(const Boundary& boundary, std::size_t body,
                                  const Columns& density, bool distant);

/// How some places lie to the bodies. It refers to the atlas.
class Exposure {
 public:
  /// The wavenumber gives the decay.
  Exposure(const Atlas& atlas, const Places& places, Complex wavenumber);

  /// By column. The potential may be given on other grids of the same bodies. Without the
  /// densities' spectra, the bound on the resolution is left 0.
  [[nodiscard]] std::vector<Sizes> sizes(const Boundary& boundary, const Potential& potential,
                                         const Densities* spectra = nullptr) const;
  /// From each body to the nearest place.
  [[nodiscard]] const std::vector<double>& distances() const { return least_; }

 private:
  /// At the place nearest to it, and at the one that is nearest to any body.
  [[nodiscard]] std::array<std::vector<Sizes>, 2> of_body(std::size_t b, const Boundary& boundary,
                                                          const Potential& potential,
                                                          const Densities* spectra) const;

  const Atlas& atlas_;
  /// To each body: from the nearest place, and from the one place that is nearest to any body.
  std::vector<double> least_;
  std::vector<double> from_nearest_;
};

/// The error of Gauss's law that follows from the resolution of a closed body alone.
double error_of_shape(const Body& body);

}  // namespace zq
