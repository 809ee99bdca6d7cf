#pragma once

#include "correction/graded/cardinal_sums.h"
#include "correction/graded/lines_across.h"
#include "correction/graded/point_terms.h"

namespace zq {

/// The integrals of some kernels times each node's share of a density, as a product over a patch's
/// axes. The outer integral runs along the patch, and the inner one over each line across it. On a
/// curve those lines are single points. An object keeps its memory from call to call.
class StretchIntegrals {
 public:
  /// By line of the stretch, by node across it, and by number of the kernels' blocks.
  std::span<double> operator()(const PointTerms& kernels, const Stretch& stretch,
                               const GradedTarget& target, IntegralNeeds needs);

 private:
  /// A line's point at the base across, and the way from the target to it.
  struct Seen {
    Share at;
    Vec3 offset;
  };

  [[nodiscard]] const Track& track() const { return *stretch_->track; }
  [[nodiscard]] bool curve() const { return track().face().kind == Face::Kind::side; }
  void find_base();
  [[nodiscard]] Seen seen(double shift) const;
  void add_poles_from(double shift);
  std::span<const Complex> poles_near(double shift);
  [[nodiscard]] double singular_width();
  void add_cell(Index number, PanelNeeds needs, double singular);
  bool add_usual_points(Index cell);
  void add_line(Index cell, UnitNode node);
  void add_source(const Vec3& offset, const Vec3& area);
  void add_points(const Face::Line& line, const Vec3& offset, double weight,
                  const LinePoints& points);
  void sum_lines();
  void drop_sources();
  void add_entries(Index cell, Range lines);

  const PointTerms* kernels_ = nullptr;
  const Stretch* stretch_ = nullptr;
  const GradedTarget* target_ = nullptr;
  /// Shifts count from the target's own place, or from the nearest. `lift_` goes from there to the
  /// target.
  Place base_{};
  Share at_{};
  Vec3 lift_{};
  /// The first so many are as the base sees them.
  std::vector<Complex> poles_;
  std::size_t base_poles_ = 0;

  LinesAcross across_;
  std::vector<UnitNode> nodes_;
  /// The lines so far: their cardinals along the patch, and their sums by number and node across.
  Index lines_ = 0;
  std::vector<double> cardinals_;
  std::vector<double> sums_;
  /// The lines that are not summed yet, with their sources relative to the target.
  std::vector<const LinePoints*> pending_;
  Cloud sources_;
  std::vector<double> weights_;
  std::vector<double> terms_;
  std::vector<double> of_cell_;
  std::vector<double> entries_;
};

}  // namespace zq
