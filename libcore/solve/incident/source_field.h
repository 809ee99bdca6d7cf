#pragma once

#include "solve/incident/incident.h"

namespace zq {

/// The field of some point sources together. At a source, it is that of the others.
class SourceField final : public Incident {
 public:
  explicit SourceField(PointSources sources) : sources_(std::move(sources)) {}

  /// They must lie on the problem's own side.
  void check(const Boundary& boundary, const Regions& regions,
             const Problem& problem) const override;
  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, Range,
                           bool magnetic) const override;
  [[nodiscard]] Columns far(const Kernel& single, const Vectors& toward,
                            bool magnetic) const override {
    return far(single, toward, {}, magnetic);
  }
  /// Toward directions as far_sums() takes them.
  [[nodiscard]] Columns far(const Kernel& single, const Vectors& toward,
                            std::span<const double> imaginary, bool magnetic) const;
  /// Refuses sources that do not lie above it.
  [[nodiscard]] SharedIncident over_substrate(const Problem& problem, int dimension) const override;

 private:
  [[nodiscard]] Field of_dipoles(Complex k, const Vectors& targets, bool magnetic) const;

  PointSources sources_;
};

}  // namespace zq
