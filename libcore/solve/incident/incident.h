#pragma once

#include "solve/regions.h"

namespace zq {

class Incident;
using SharedIncident = std::shared_ptr<const Incident>;

/// A field that falls on the bodies, in the medium of the problem's own side. Each of its columns
/// is a problem of its own.
class Incident {
 public:
  virtual ~Incident() = default;

  [[nodiscard]] virtual Index columns() const { return 1; }
  /// As BoundaryData has it.
  [[nodiscard]] virtual bool one_scale() const { return false; }
  /// Refuses a problem that has no such field.
  virtual void check(const Boundary& boundary, const Regions& regions,
                     const Problem& problem) const = 0;

  /// Some columns, in the medium of this single layer: the values, or at points with normals the
  /// slopes or the tractions. For Maxwell it is E, or if `magnetic` curl E / (i k).
  [[nodiscard]] virtual Columns at(const Kernel& single, const Cloud& targets, Range columns,
                                   bool magnetic) const = 0;

  /// Its far field toward unit directions. Refuses a field that does not leave from sources.
  [[nodiscard]] virtual Columns far(const Kernel& single, const Vectors& toward,
                                    bool magnetic) const;

  /// A field of another medium that nearly matches it within a small ball; null if none is known.
  [[nodiscard]] virtual SharedIncident likeness(const Ball&, Complex /*own_wavenumber*/,
                                                Complex /*other_wavenumber*/) const {
    return nullptr;
  }

  /// With what the problem's substrate makes of it, in the absence of the bodies. That also gives
  /// the field itself at points in the substrate, whatever the single layer's medium.
  [[nodiscard]] virtual SharedIncident over_substrate(const Problem& problem, int dimension) const;

 protected:
  Incident() = default;
  Incident(const Incident&) = default;
  Incident& operator=(const Incident&) = default;
};

/// The targets of an incident field that a thread takes at a time.
inline constexpr Index kTargetsAPiece = 256;

/// Laplace's potential -E . x of a field E.
SharedIncident uniform_field(const Vec3& field);

}  // namespace zq
