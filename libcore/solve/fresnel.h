#pragma once

#include "accuracy/far_field.h"
#include "solve/problem.h"

// share/doc/method/substrates.md has the formulas.
namespace zq {

/// A plane wave that may die on its way: amplitude e^(i k direction . x), with the wavenumber above
/// the substrate. For light the amplitude is E, and sound has only its first part.
struct PlaneRay {
  Components direction{};
  Components amplitude{};
  /// H, in the units of E above the substrate.
  Components magnetic{};

  /// In a medium of this contrast.
  static PlaneRay of(const Components& direction, const Components& amplitude,
                     Complex contrast = 1);
};

/// What a problem's substrate does to plane waves.
class Fresnel {
 public:
  Fresnel(const Problem& problem, int dimension);

  /// The axis of its normal.
  [[nodiscard]] int up() const { return up_; }
  /// Whether waves go through it without loss.
  [[nodiscard]] bool clear() const;
  [[nodiscard]] Complex index() const { return material_.index; }
  [[nodiscard]] Complex contrast() const { return material_.contrast; }
  /// Of a wave of amplitude 1 in it, over one above it.
  [[nodiscard]] double intensity() const { return std::abs(index() * material_.contrast); }
  /// The parts along the plane of the directions at which the factors are singular: 1, the index,
  /// and those of any surface waves.
  [[nodiscard]] Field singular_points() const;
  /// The least and the greatest wavenumber of what travels along the plane.
  [[nodiscard]] std::array<double, 2> wavenumbers() const;

  /// The reflected wave, and then the transmitted one.
  [[nodiscard]] std::array<PlaneRay, 2> split(const PlaneRay& ray, bool from_below) const;
  /// The direction of the wave from above that leaves the plane along a unit one.
  [[nodiscard]] Components source_of(const Vec3& direction) const;

  /// Refuses waves whose wavenumber is not positive. For a direction in the substrate, it also
  /// refuses one that is not clear. `what` names the wave or the direction.
  void check(bool below, const std::string& what) const;
  /// Takes directions as far_sums() does.
  using FreeFarField = std::function<Columns(const Vectors&, std::span<const double> imaginary)>;
  /// A far field toward unit directions, from the one that its sources have without a substrate. In
  /// it, that is the factor of its own waves.
  [[nodiscard]] Columns far_field(const FreeFarField& free, const Vectors& directions) const;

 private:
  /// The reflection's and the transmission's factors, from the parts of the directions along the
  /// normal. For light they are those of E across the plane of incidence, or of H.
  [[nodiscard]] std::array<Complex, 2> factors(Complex above, Complex below, bool of_h,
                                               bool from_below) const;
  /// What multiplies the part along the normal in the substrate.
  [[nodiscard]] Complex stiffness(bool of_h) const;
  [[nodiscard]] Components toward(const Vec3& direction, const Components& source,
                                  Components direct, Components own) const;

  Material material_;
  Complex wavenumber_;
  int up_;
  bool waves_;
  bool light_;
  bool magnetic_;
};

/// Some columns of the far field of the bodies' layers, above a substrate or without one.
Columns far_field_over(const std::optional<Fresnel>& substrate, const FarField& field,
                       const Vectors& directions, Range columns);

}  // namespace zq
