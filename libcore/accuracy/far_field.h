#pragma once

#include "accuracy/evaluate.h"
#include "geometry/symmetry/symmetry.h"

// A far field is the factor of e^(i k r) / r, or in the plane of e^(i k r) / sqrt(r).
namespace zq {

/// The plain sum of a potential's plane waves. Its densities must include any weights, and its
/// kernels take no gradient of their channels. Each direction's last part may have an `imaginary`
/// one.
Columns far_sums(const Potential& strengths, const Cloud& sources, const Vectors& directions,
                 std::span<const double> imaginary = {});

/// By column, as Exposure gives them for other places.
std::vector<Sizes> far_sizes(const Atlas& atlas, const Boundary& boundary,
                             const Potential& potential, const Vectors& directions);

/// A potential's far field, by the smooth rule on grids that are fine enough for its plane waves.
/// It leaves out a substrate's plane.
class FarField {
 public:
  /// It refers to the atlas and the potential.
  FarField(const Atlas& atlas, const Potential& potential, const Densities& densities,
           double tolerance);

  [[nodiscard]] Index columns() const { return strengths_.columns(); }
  /// Some of its columns, toward directions as far_sums() takes them.
  [[nodiscard]] Columns toward(const Vectors& directions, Range columns,
                               std::span<const double> imaginary = {}) const;
  /// Of the bodies on those grids.
  [[nodiscard]] Symmetry symmetry() const;
  /// All columns, far quicker, where each direction is followed by its copies under that symmetry.
  [[nodiscard]] Columns around(const Symmetry& symmetry, const Vectors& directions,
                               std::span<const double> imaginary = {}) const;
  /// By column, the integral of Im(conj(dipoles) charges) over a body. If those are of Green's
  /// formula, it is the wavenumber times the power that the body takes in.
  [[nodiscard]] std::vector<double> inflows(std::size_t body) const;
  /// The factor that makes a value toward a direction that of a far field about another centre.
  [[nodiscard]] Complex phase_from(const Vec3& centre, const Vec3& direction) const {
    return std::exp(Complex(0, dot(centre, direction)) * potential_.kernels[0].wavenumber);
  }
  /// All columns at the directions of a DirectionRule, with their weights. The waves must not
  /// decay.
  struct Pattern {
    Evaluation far;
    Vectors directions;
    std::vector<double> weights;
  };
  [[nodiscard]] Pattern all_around(Index degree) const;

  /// For any values of its columns. The directions matter only for waves that decay.
  [[nodiscard]] Evaluation with_budgets(Columns values, const Vectors& directions) const;

 private:
  const Atlas& atlas_;
  const Potential& potential_;
  double tolerance_;
  Boundary fine_;
  Cloud sources_;
  /// Times the weights.
  Potential strengths_;
};

}  // namespace zq
