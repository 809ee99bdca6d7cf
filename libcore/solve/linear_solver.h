#pragma once

#include "solve/equations/formulations.h"
#include "solve/inverse.h"

namespace zq {

/// By the share of the matrix that is factorised.
enum class SolverMethod { gmres, preconditioned_gmres, lu, modes };

/// In the order of SolverMethod.
const std::vector<std::string>& solver_method_names();

struct SolverSettings {
  /// On the residual's 2-norm, relative to the right-hand side's, in each column.
  double tolerance = 1e-10;
  int max_iterations = 1000;
  /// If not, a residual that round-off holds above the tolerance is returned, and not refused.
  bool strict = true;
};

/// For each row of the unknown, the factor that keeps it and its equation bounded at corners. On a
/// curve it is the node's edge_tapers() where the equation holds a flux, and else 1. On a surface
/// it is their root, as in the axes' interpolants.
std::vector<double> row_scales(const System& system, const Boundary& boundary);

/// What a solver's choice of a method may count on.
enum class Start {
  from_zero,
  /// Its guesses have all but the last digit or two.
  from_guess,
  /// It must take plain GMRES.
  iterate_only,
};

/// A formulation on some grids, with all that its right-hand sides share: the rows, the sums' plans
/// and any factors. It takes the way that its model of their times finds quickest.
class LinearSolver {
 public:
  /// It refers to the situation's regions and problem. It expects so many columns in all, and as
  /// many at a time as the sums' settings say.
  LinearSolver(const Situation& situation, Formulation formulation,
               const OperatorSettings& settings, Index columns, Start start);

  [[nodiscard]] const System& system() const { return system_; }
  [[nodiscard]] const Situation& situation() const { return situation_; }
  [[nodiscard]] Plan& plan() { return plan_; }
  [[nodiscard]] SolverMethod method() const { return method_; }
  /// Whether the next solve starts with iterations, which a guess shortens.
  [[nodiscard]] bool iterates() const { return !direct() && allowance_.value_or(1) > 0; }

  /// Some rows of the unknown, times or over their row_scales().
  [[nodiscard]] Columns scaled(Columns rows, bool inverse = false) const;

  /// The part of a vector of the unknown in the Fourier modes that some data hold. The matrix and
  /// its errors do not mix modes, so no other can reach the solution. Without modes, all of it.
  [[nodiscard]] Columns excited_part(const Columns& vector, const BoundaryData& data) const;

  struct Result {
    Columns solution;
    /// The right-hand sides less the matrix times the solution.
    Columns residual{};
    /// A solve with the factors counts as one.
    int iterations = 0;
    double relative_residual = 0;
  };
  /// Improves on `start`, which may be empty. Throws NotReached if it does not converge. With
  /// `one_scale`, residuals are relative to the largest right side.
  Result solve(const Columns& right_sides, Columns start, const SolverSettings& settings,
               bool one_scale = false);

 private:
  [[nodiscard]] bool direct() const { return method_ >= SolverMethod::lu; }
  void choose_method(Index columns, double iterations);
  void precondition(double most_cost);
  [[nodiscard]] std::unique_ptr<Inverse> inverse_alone(std::size_t body, Symmetry symmetry) const;
  void factorise();
  /// Returns whether the correction was cut short, so that the next one may gain more. Factors may
  /// leave out what is `negligible`.
  bool correct(Result& result, const std::vector<double>& allowed,
               const std::vector<double>& negligible, int most_iterations);

  Situation situation_;
  Formulation formulation_;
  System system_;
  Plan plan_;
  /// From row_scales(); empty without corners. Residuals count times these.
  std::vector<double> scales_;
  /// The iterations after which GMRES has cost as much as factorising would.
  std::optional<int> allowance_;
  /// The one that factors would use.
  Symmetry symmetry_;
  SolverMethod method_ = SolverMethod::gmres;
  /// Null for plain GMRES.
  std::unique_ptr<Inverse> inverse_;
};

}  // namespace zq
