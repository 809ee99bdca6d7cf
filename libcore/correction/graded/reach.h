#pragma once

#include <map>

#include "correction/graded/track.h"
#include "correction/refined/error_model.h"

namespace zq {

/// The distances from a surface's cells beyond which the plain sum meets a demand.
class Reaches {
 public:
  explicit Reaches(const Demand& demand)
      : tolerance_(demand.tolerance), check_(demand.extra_levels > 0), twinned_(demand.twinned) {}

  /// Infinite if the nodes cannot sum the waves, or the face's own bends.
  double operator()(const Track& track, int axis, Index cell);

 private:
  /// Both are in lengths of the axis, as if that were straight.
  [[nodiscard]] double around_ring(Index nodes, double phase) const;
  [[nodiscard]] double measured(const Axis& axis, Index cell, double phase) const;

  double tolerance_;
  bool check_;
  bool twinned_;
  std::map<std::tuple<const Axis*, Index, double>, double> known_;
};

}  // namespace zq
