#pragma once

#include "accuracy/budget.h"
#include "solve/problem.h"

namespace zq {

/// An error against the truth, beside what the method thought of itself. A fixed rule has no
/// estimate.
struct Measured {
  double error = 0;
  double estimated_error = 0;
  Index refined_rows = 0;

  static Measured of(double error, const Budgets& budgets, double tolerance) {
    if (budgets.empty()) return {error};
    return {error, budgets[0].relative(tolerance), budgets[0].refined_rows};
  }
};

/// The quantities whose Green's, Somigliana's or Stratton-Chu identities are measured for a PDE.
std::vector<std::string> identity_names(Pde pde);

/// A solution on the problem's side: the field of point sources, or else a scalar formula.
struct KnownSolution {
  PointSources sources{};
  const Formula* formula = nullptr;
};

/// Each identity's largest residual at `nodes`, over the quantity's largest value on the boundary.
std::vector<Measured> measure_identities(const Boundary& boundary, const Problem& problem,
                                         const KnownSolution& solution, const Goal& goal,
                                         const std::vector<Index>& nodes);

}  // namespace zq
