#pragma once

#include "accuracy/budget.h"
#include "solve/grids/working_grids.h"
#include "solve/regions.h"

namespace zq {

/// A twin's difference bounds an error only if the twin's own is twice as large. Near a negative
/// contrast that has no solution at an edge or a vertex, errors fall more slowly than that. There
/// the rate is measured too, from one attempt to the next.
class SlowEdges {
 public:
  /// Refuses a contrast that has no solution at an edge.
  static bool occur(const Boundary& boundary, const Regions& regions);

  /// Raises an attempt's errors to the sum of all the differences that are still to come. The first
  /// attempt knows no rate, and is in doubt.
  void allow_for_rate(const Layout& layout, Budgets& budgets);

  /// Whether so many finer grids have gained nothing that no further one is worth its time.
  [[nodiscard]] bool hopeless() const { return stalls_ >= kMostStalls; }

  /// Blames the grids for what is left then.
  void explain(Budgets& budgets) const;

 private:
  static constexpr int kMostStalls = 3;

  int stalls_ = 0;
  Layout layout_;
  /// By column, on that layout.
  std::vector<double> differences_;
  std::vector<double> factors_;
};

}  // namespace zq
