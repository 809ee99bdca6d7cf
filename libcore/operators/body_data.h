#pragma once

#include <optional>

#include "geometry/bodies/boundary.h"
#include "geometry/interpolation/spectrum.h"

namespace zq {

/// Below this, an interpolant keeps to a field's plain values.
inline constexpr double kPlainEnough = 1e-15;

/// A field with any number of columns at one body's nodes, and its interpolant. At a ridge the area
/// is far from smooth, so a field may be smooth alone, as 1 is, or only times the area, as a flux
/// is. On a curve with corners the interpolant is made of local polynomials, and has no spectrum.
class BodyData {
 public:
  /// Interpolates the field times the area if `flux`. With a `tolerance`, it takes the other way
  /// where the first misses that and the other is clearly better. If only the `tangential` part
  /// counts, the first way takes that alone. It refers to the body.
  BodyData(const Body& body, const Field& values, bool flux, std::optional<double> tolerance,
           bool tangential = false);

  /// Whether it kept to `flux`.
  [[nodiscard]] bool as_asked() const { return as_asked_; }
  /// Of what is interpolated.
  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  /// The field on another grid of the body.
  [[nodiscard]] Field on(const Body& other) const;
  /// A field like the interpolant's error.
  [[nodiscard]] Field error() const;

 private:
  const Body& body_;
  Field values_;
  bool flux_;
  bool as_asked_ = true;
  Spectrum spectrum_;
};

}  // namespace zq
