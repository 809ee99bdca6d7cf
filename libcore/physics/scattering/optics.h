#pragma once

#include "accuracy/budget.h"
#include "solve/problem.h"

// What all results from the far fields of a scatterer have in common.
// share/doc/method/media.md has the formulas.
namespace zq {

/// The places of a wave's cross sections in a list. They are areas, or in the plane lengths. The
/// last is the scattering times the mean cosine of its angle.
enum Section {
  kExtinction,
  kScattering,
  kAbsorption,
  kBackscattering,
  kForwardScattering,
  kSections
};

/// The share of the tolerance for the rules over directions.
inline constexpr double kDirectionsShare = 1e-2;

/// The least degree beyond which sources within x radians of a centre radiate no harmonic with more
/// than a share of their terms.
Index degree_within(int dimension, double x, double share);

/// The radius about a centre that holds the bodies, between their nodes too.
double radius_about(const Boundary& boundary, const Vec3& centre);

/// Of an exterior problem with a real wavenumber.
class Optics {
 public:
  Optics(const Problem& problem, int dimension);

  /// The measure of all directions.
  [[nodiscard]] double whole() const { return whole_; }
  /// Whether any body differs from the medium around it.
  [[nodiscard]] bool visible() const { return visible_; }
  /// Bohren and Huffman's amplitudes have the far field's squares times this.
  [[nodiscard]] double mueller_scale() const { return mueller_scale_; }

  /// What a far field u, of a wave of unit intensity, gives.
  struct Pattern {
    /// Its part along the wave's polarization, straight ahead.
    Complex forward = 0;
    /// |u|^2 straight back.
    double backward = 0;
    /// The integrals of |u|, or a bound, of |u|^2, and of that times the angle's cosine.
    double sizes = 0;
    double squares = 0;
    double cosines = 0;
    /// If it is known, it takes the place of the part straight ahead.
    std::optional<double> absorbed{};
  };
  /// Returns the sections. It makes the far field's budget theirs, and sets the `gain` of its
  /// errors.
  Field sections_of(const Pattern& pattern, Budget& budget, double& gain) const;
  /// The same change for the Mueller matrix of far fields whose largest s11 is this.
  double scale_for_mueller(double largest, Budget& budget) const;

 private:
  /// For values that change by `linear` times an error plus `square` times its square.
  double scale(Budget& budget, double linear, double square) const;

  double whole_;
  double mueller_scale_;
  /// The optical theorem: the extinction is the real part of this times the forward far field.
  Complex forward_;
  bool light_;
  bool lossy_;
  bool visible_;
};

}  // namespace zq
