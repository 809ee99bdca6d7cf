#pragma once

#include "solve/incident/incident.h"
#include "solve/incident/wave_basis.h"

namespace zq {

/// Spherical waves, or in the plane circular ones. A mode's wave is the integral of all plane waves
/// times its harmonic.
class RegularWaves final : public Incident {
 public:
  /// The modes up to the `solved` degree have columns. The bodies repeat in so many `turns` about
  /// the frame's axis, or with 0 in any. Modes then share a column if their scattered waves have no
  /// order in common. A last column, the probe, has all higher modes with scattered phases.
  RegularWaves(const WaveBasis& basis, Index solved, Index turns, bool one_scale);

  [[nodiscard]] const WaveBasis& basis() const { return basis_; }
  [[nodiscard]] const std::vector<WaveBasis::Mode>& modes() const { return modes_; }
  [[nodiscard]] Index solved() const { return solved_; }
  [[nodiscard]] Index turns() const { return turns_; }
  [[nodiscard]] Index column_of(Index mode) const { return columns_[mode]; }
  [[nodiscard]] bool couples(Index order, Index other) const {
    return turns_ == 0 ? order == other : (order - other) % turns_ == 0;
  }

  [[nodiscard]] Index columns() const override { return columns_.back() + 1; }
  [[nodiscard]] bool one_scale() const override { return one_scale_; }
  void check(const Boundary&, const Regions&, const Problem&) const override {}
  [[nodiscard]] Columns at(const Kernel& single, const Cloud& targets, Range columns,
                           bool magnetic) const override;
  /// The same waves, if the ball is about their centre.
  [[nodiscard]] SharedIncident likeness(const Ball& ball, Complex, Complex) const override;

 private:
  /// By mode, with its weight, at a distance of so many radians and a colatitude.
  [[nodiscard]] std::vector<Components> on_circle(Complex phase, double down, bool slopes,
                                                  bool magnetic) const;
  [[nodiscard]] std::vector<Components> by_column(const std::vector<Components>& circle,
                                                  double around) const;

  WaveBasis basis_;
  std::vector<WaveBasis::Mode> modes_;
  Index solved_;
  Index turns_;
  bool one_scale_;
  /// By mode.
  std::vector<Index> columns_;
  Field weights_;
};

}  // namespace zq
