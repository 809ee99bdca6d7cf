#pragma once

#include <deque>

#include "correction/graded/panels.h"
#include "correction/graded/track.h"

namespace zq {

/// Quadrature points on a line across a surface.
struct LinePoints {
  /// By point: its sweep, and its weight in the fraction.
  std::array<std::vector<double>, 2> sweeps;
  std::vector<double> weights;
  /// Point after point, padded, for the nodes that the stretch has across.
  std::vector<double> cardinals;
};

/// The points for the lines of one stretch and one target. Lines whose poles nearly agree share
/// them.
class LinesAcross {
 public:
  /// Starts anew, with sweeps from a base place. A finite part's lines need more digits the nearer
  /// they lie to the target, within this fraction. It refers to the stretch.
  void aim(const Stretch& stretch, double base, PanelNeeds needs, double finite_part);

  /// For a pole at this change of the fraction. They last until the next aim().
  const LinePoints& points_for(Complex pole);

 private:
  void fill(LinePoints& points, Complex pole, double gap);

  const Stretch* stretch_ = nullptr;
  double base_ = 0;
  Fraction at_;
  PanelNeeds needs_;
  double finite_part_ = 0;
  /// The pole of each that is in use. The others keep their memory.
  std::vector<Complex> poles_;
  std::deque<LinePoints> made_;
  std::vector<UnitNode> nodes_;
};

/// The further decays that a finite part needs at a distance, whose terms there are so much larger
/// than their sum over a length.
double decays_of_finite_part(double length, double distance);

}  // namespace zq
