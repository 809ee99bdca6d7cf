#pragma once

#include "solve/conditioning.h"
#include "solve/grids/working_grids.h"
#include "solve/request.h"
#include "solve/solution.h"
#include "solve/solved_batch.h"

namespace zq {

/// A solution on one set of grids, with one rule. Its budgets lack what only a twin can show.
struct Trial : Solution {
  Layout layout;
  Boundary boundary;
  double rule_tolerance = 0;
  CorrectionSettings rule{};
  /// On its own grids: the blocks of its unknown, and by body its densities' spectra.
  std::vector<Columns> unknowns{};
  std::vector<Spectrum> spectra{};
  Conditioning conditioning{};
  /// By column, the norm of the inverse as far as it is known.
  std::vector<double> gains{};
  /// The solver's tolerance that the results turned out to need.
  double solver_tolerance = 1;
};

/// Solves one problem on any of its grids. It refers to its arguments.
class Trials {
 public:
  Trials(const Problem& problem, const Regions& regions, const GivenData& data,
         const Request& request, const Goal& goal, const WorkingGrids& grids);

  struct Setup {
    Layout layout;
    double rule_tolerance = 0;
    /// A twin takes looser sums than the user asked for too, and needs no budget.
    bool twin = false;
    /// An earlier trial of this problem or a like one, which tells what to expect.
    const Trial* earlier = nullptr;
    /// The blocks of a guess on these grids. Without any, the earlier trial's serve.
    std::vector<Columns> guess{};
    /// If set, a trial of this very problem, whose conditioning is kept or followed up.
    const Trial* probed = nullptr;
    /// As WorkingGrids::unseen() gives them.
    BodyList unseen{};
    /// Whether to take the earlier trial's very rule, on like grids.
    bool same_rule = false;
  };
  Trial run(const Setup& setup);

  /// A density that is a flux is unbounded at a corner, and counts times its node's taper.
  [[nodiscard]] Columns weighed(Columns own_density) const;
  [[nodiscard]] const Formulation& formulation() const { return formulation_; }
  /// Over all trials so far.
  [[nodiscard]] const SolveReport::Effort& effort() const { return effort_; }

 private:
  [[nodiscard]] OperatorSettings settings_for(const Setup& setup, const Atlas& atlas,
                                              const BoundaryData& data) const;
  [[nodiscard]] int max_iterations() const;
  Conditioning probe(LinearSolver& solver, const BoundaryData& data, const Setup& setup);
  /// Those of some columns, among so many.
  void keep_results(const SolvedBatch& batch, const Columns& values, Range columns, Index count,
                    Trial& trial) const;
  void solve_batch(LinearSolver& solver, const BoundaryData& data, Range columns,
                   const Setup& setup, Trial& trial);

  const Problem& problem_;
  const Regions& regions_;
  const GivenData& data_;
  const Request& request_;
  const Goal& goal_;
  const WorkingGrids& grids_;
  Formulation formulation_;
  std::vector<std::vector<Index>> by_part_;
  SolveReport::Effort effort_;
  /// In the present trial.
  double evaluation_seconds_ = 0;
};

/// A twin's rule and sums have this many times the tolerance. A rule's error follows its tolerance
/// to within a factor of 3, so the twin's is at least twice as large.
inline constexpr double kLooserTwin = 8;
/// The goal's tolerance over the first rule's. Its twin's then has half the goal's, and nearly
/// always meets it.
inline constexpr double kRuleMargin = 16;

/// For the rule and the sums of a solve. On a surface, rows beyond the digits are too dear, unless
/// the user gave their tolerance.
Goal goal_for_rows(Goal goal, int dimension);

}  // namespace zq
