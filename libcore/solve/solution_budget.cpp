#include "solve/solution_budget.h"

#include <utility>

#include "solve/conditioning.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The inverse of a second-kind equation's diagonal, 1/2.
constexpr double kLeastInverse = 2;
/// The solve for an error needs one digit.
constexpr double kErrorTolerance = 0.03;

/// A field like the error of each column's interpolant, which is the one that suits that column.
Columns lost_data(const Boundary& own, const Columns& data) {
  std::vector<Field> columns = data.split();
  parallel_for(data.count, [&](Index c) {
    Field errors;
    for (std::size_t b = 0; b < own.bodies().size(); ++b) {
      append(errors,
             BodyData(own.bodies()[b], part_of(columns[c], own, b), false, kPlainEnough).error());
    }
    columns[c] = std::move(errors);
  });
  return Columns::of(columns);
}

}  // namespace

SolutionBudget::SolutionBudget(const SolvedBatch& batch, const Views& views,
                               const WorkingGrids& grids, double gain)
    : batch_(batch),
      views_(views),
      grids_(grids),
      right_sides_(batch.solver.scaled(batch.right_sides).largest_sizes()),
      unknowns_(batch.solver.scaled(batch.result.solution).largest_sizes()),
      scales_(batch.vector.count),
      of_solver_(batch.vector.count),
      values_(views.parts.empty() ? 0 : batch.vector.count) {
  const Space& space = batch.solver.system().space;
  data_sizes_ = space.field(space.block(kDataBlock), batch.vector).largest_sizes();
  for (std::size_t c = 0; c < unknowns_.size(); ++c)
    gains_.push_back(
        std::max({gain, kLeastInverse, right_sides_[c] > 0 ? unknowns_[c] / right_sides_[c] : 0}));
  add_density();
  for (const View& view : views.parts) add_values(view);
}

std::vector<Sizes> SolutionBudget::sizes_of(const View& view, const Atlas& charts,
                                            const Potential& potential) const {
  std::vector<Sizes> sizes = view.evaluator.sizes(charts, potential);
  for (std::size_t c = 0; c < sizes.size(); ++c) {
    for (const auto size : Sizes::kAll) sizes[c].*size *= view.gains[c];
  }
  return sizes;
}

// The scale is what a relative error of 1 in the matrix would make. Its errors go with the unknown,
// and those of the data's mean with its factor.
Budget SolutionBudget::of_rounding(std::size_t column, double scale) const {
  if (unknowns_[column] == 0) return {};
  double coordinates = 0;
  for (const Chart& chart : grids_.own().charts)
    coordinates = std::max(coordinates, rounding_of_normals(chart));
  const System& system = batch_.solver.system();
  const double mean = kLeastInverse * system.mean_gain * data_sizes_[column] / unknowns_[column];
  return {.round_off = (kTermRoundOff * (1 + mean) + system.cancellation + coordinates) * scale,
          .findings = {.coordinates = coordinates * scale,
                       .may_resonate =
                           system.may_resonate && system.solution.passes[0]->kernels[0].complex()}};
}

// The solver's residual is known at all nodes, and may be rough, or lie on a body whose density is
// small.
void SolutionBudget::add_values(const View& view) {
  const Evaluator& evaluator = view.evaluator;
  const std::vector<Sizes> sizes = sizes_of(view, grids_.own(), view.potential);
  const std::vector<Sizes> of_residual =
      sizes_of(view, *atlas_of(batch_.solver.plan().boundary()),
               evaluator.seen(batch_.potential_of(batch_.result.residual, evaluator.part())));
  for (std::size_t c = 0; c < values_.size(); ++c) {
    Budget budget = view.budgets[c];
    const double scale = std::max(budget.size, sizes[c].response);
    const double solver =
        gains_[c] * std::max(of_residual[c].response, of_residual[c].rough_response);
    budget.shape = std::max(gains_[c] / kOrdinaryGain, 1.0) * sizes[c].shape;
    budget.sums += solver;
    // A resonance with the gain G radiates at most 1 / sqrt(G) of its terms.
    const double gain = gains_[c] / kLeastInverse;
    budget.add(of_rounding(c, evaluator.radiates()
                                  ? std::max(gain * budget.size, std::sqrt(gain) * scale)
                                  : gain * scale));
    values_[c].cover(budget);
    scales_[c] = std::max(scales_[c], scale);
    of_solver_[c] = std::max(of_solver_[c], solver);
  }
}

// The density follows the normals, whose error is that of the points over a step.
void SolutionBudget::add_density() {
  double normals = 0;
  for (const Chart& chart : grids_.own().charts) {
    normals =
        std::max(normals, kPi * (chart.spectrum().lost() + chart.body().samples().uncertainty) /
                              chart.body().longest_step());
  }
  const std::vector<double> left = batch_.solver.scaled(batch_.result.residual).largest_sizes();
  for (std::size_t c = 0; c < left.size(); ++c) {
    density_.push_back({.sums = gains_[c] * left[c],
                        .shape = normals * unknowns_[c],
                        .size = unknowns_[c],
                        .terms = unknowns_[c]});
    density_.back().add(of_rounding(c, gains_[c] / kLeastInverse * unknowns_[c]));
  }
}

double SolutionBudget::solver_miss(double tolerance) const {
  double miss = 0;
  for (std::size_t c = 0; c < density_.size(); ++c) {
    const Budget& budget = (values_.empty() ? density_ : values_)[c];
    const double error = values_.empty() ? budget.sums : of_solver_[c];
    if (error > 0)
      miss = std::max(miss, error / std::max(budget.wanted(tolerance), budget.round_off));
  }
  return miss;
}

void SolutionBudget::settle_residual() {
  for (std::size_t c = 0; c < values_.size(); ++c) {
    values_[c].sums -= of_solver_[c];
    values_[c].round_off += of_solver_[c];
  }
  for (Budget& budget : density_) budget.round_off += std::exchange(budget.sums, 0);
}

// An unknown at the nodes is off by what the equation's integrals make of the modes that are lost.
// It is never off by more than those modes themselves.
std::vector<double> SolutionBudget::effect_at_nodes(const Columns& lost) const {
  LinearSolver& solver = batch_.solver;
  std::vector<double> errors = solver.scaled(lost).largest_sizes();
  const std::vector<double> integrals =
      solver.scaled(solver.plan().apply(solver.system().matrix.integrals(), lost)).largest_sizes();
  for (std::size_t c = 0; c < errors.size(); ++c)
    errors[c] = std::min(errors[c], kLeastInverse * integrals[c]);
  return errors;
}

// The data's errors are solved for like any data, unless their bound is negligible.
void SolutionBudget::add_data(const Columns& data, const Goal& goal, bool with_density) {
  const System& system = batch_.solver.system();
  const Columns lost = lost_data(grids_.own().boundary, data);
  std::optional<SolvedBatch> errors;
  const auto add = [&](const std::vector<double>& scales, const auto& measure, Budgets& budgets) {
    std::vector<double> effects = lost.largest_sizes();
    for (std::size_t c = 0; c < effects.size(); ++c) {
      if (unknowns_[c] > 0)
        effects[c] *= scales[c] * gains_[c] * (system.data_gain + system.mean_gain) / unknowns_[c];
    }
    if (!std::ranges::equal(effects, negligible_errors(budgets, goal.tolerance),
                            std::less_equal())) {
      if (!errors) {
        errors.emplace(
            batch_.solver, BoundaryData{grids_.from_own(lost, batch_.solver.plan().boundary())},
            Columns(),
            SolverSettings{kErrorTolerance,
                           goal.max_iterations.value_or(SolverSettings().max_iterations), false});
      }
      effects = measure(*errors);
    }
    for (std::size_t c = 0; c < effects.size(); ++c) budgets[c].data += effects[c];
  };
  const auto at_targets = [&](const SolvedBatch& solved) {
    std::vector<double> effects(values_.size());
    for (const View& view : views_.parts) {
      const Evaluator& evaluator = view.evaluator;
      std::ranges::transform(effects,
                             evaluator.rough_sizes(evaluator.seen(
                                 solved.potential_of(solved.vector, evaluator.part()))),
                             effects.begin(), [](double a, double b) { return std::max(a, b); });
    }
    return effects;
  };
  if (!values_.empty()) add(scales_, at_targets, values_);
  if (with_density)
    add(
        unknowns_,
        [&](const SolvedBatch& solved) { return effect_at_nodes(solved.result.solution); },
        density_);
}

void SolutionBudget::add_unseen(const BodyList& bodies) {
  if (bodies.empty()) return;
  const Boundary& boundary = batch_.solver.plan().boundary();
  std::vector<double> kept(boundary.bodies().size());
  for (const std::size_t body : bodies) kept[body] = 1;
  for (const View& view : views_.parts) {
    Potential own = view.potential;
    for (Columns& density : own.densities)
      density.values = weighted(std::move(density.values), by_body(boundary, kept));
    const std::vector<Sizes> sizes = sizes_of(view, grids_.own(), own);
    for (std::size_t c = 0; c < values_.size(); ++c) values_[c].grid += sizes[c].response;
  }
  for (Budget& budget : density_) budget.grid += budget.size;
  for (Budgets* budgets : {&values_, &density_}) {
    for (Budget& budget : *budgets) budget.findings.unseen_body = true;
  }
}

}  // namespace zq
