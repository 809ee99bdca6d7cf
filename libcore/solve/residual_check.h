#pragma once

#include "solve/solved_batch.h"

namespace zq {

/// How far one column is from solving the exact equation, and what that may do to it.
struct Residuals {
  /// Relative to the right-hand side's largest value: the errors of the rule and of the fast sum,
  /// and the residual that the linear solver left.
  double rule = 0;
  double fast_sum = 0;
  double solver = 0;
  /// The largest values of the right-hand side and of the unknown.
  double right_side = 0;
  double unknown = 0;
  /// The unknown's relative error over the relative residual. It is 1 unless it was measured.
  double gain = 1;
};

/// Measures the boundary residual of solutions, at a sample of the nodes and with a stricter rule.
/// The sample's rows and the conditioning are found once, and serve all columns. It refers to the
/// solver.
class ResidualCheck {
 public:
  /// `known` is the inverse() of an attempt on the same grids, or 0. A tighter rule leaves an
  /// ordinary one as it is.
  ResidualCheck(LinearSolver& solver, bool with_conditioning, double known = 0)
      : solver_(solver), with_conditioning_(with_conditioning), inverse_(known) {}

  /// The norm of the matrix's inverse, or 0 if that was not measured.
  [[nodiscard]] double inverse() const { return inverse_; }

  std::vector<Residuals> measure(const SolvedBatch& batch, int max_iterations);

 private:
  void choose_sample(const SolvedBatch& batch);
  /// By column, the largest change of the equation at the sample when one set of its traces there
  /// replaces another.
  [[nodiscard]] std::vector<double> change(const Operator& equation, const Traces& from,
                                           const Traces& to, Index columns) const;
  [[nodiscard]] double norm_of_inverse(const SolvedBatch& batch, int max_iterations) const;

  LinearSolver& solver_;
  bool with_conditioning_;
  double inverse_;
  /// Among the nodes of the first period.
  std::vector<Index> places_;
  /// For those nodes and with the direct sum: the solver's own rule, and the stricter one.
  std::optional<Plan> same_;
  std::optional<Plan> stricter_;
};

}  // namespace zq
