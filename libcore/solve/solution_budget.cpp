#include "solve/solution_budget.h"

#include "geometry/bodies/sphere.h"
#include "support/fields.h"
#include "support/threads.h"

namespace zq {
namespace {

/// The inverse of a second-kind equation's diagonal, 1/2.
constexpr double kLeastInverse = 2;
/// The solve for an error needs one digit.
constexpr double kErrorTolerance = 0.03;
/// Rough data make the density rough too, and both estimates then see the same loss, to within
/// this factor.
constexpr double kSameLoss = 4;
/// The residual's bound ignores that round-off and short waves cancel on their way to a target. The
/// change from one rule to a tighter one shows what is left. It counts this many times, since two
/// errors may be alike by chance, and lowers the bound by at most kMostCredit, since both rules may
/// share an error. Where short waves reach a target undamped, it lowers it by at most kNearCredit.
constexpr double kBeyondChange = 3;
constexpr double kMostCredit = 300;
constexpr double kNearCredit = 10;
/// No residual is lowered below this: the round-off of a finite part, which all rules share.
constexpr double kSharedRoundOff = 5e-14;
/// A spectrum's tail gives the likely error of interpolation. An analytic density that is roughest
/// between two nodes errs by up to this much more; share/doc/geometry.md has the measurement.
constexpr double kBeyondLikely = 4;
/// With fewer nodes along an axis, an eighth of the band holds under two modes. The decay is then
/// poorly known, and the grid's part counts three times.
constexpr Index kFewNodes = 32;
constexpr double kBeyondFewNodes = 3;

/// A field like the error of interpolating each column. Each takes the way that suits it.
Columns likely_errors(const Boundary& boundary, const Columns& field) {
  std::vector<Field> columns = field.split();
  parallel_for(field.count, [&](Index c) {
    Field error;
    for (std::size_t b = 0; b < boundary.bodies().size(); ++b) {
      append(error,
             BodyData(boundary.bodies()[b], part_of(columns[c], boundary, b), false, kPlainEnough)
                 .error());
    }
    columns[c] = std::move(error);
  });
  return Columns::of(columns);
}

}  // namespace

LostData LostData::of(const Boundary& own, const Columns& data, double tolerance) {
  LostData lost{likely_errors(own, data), std::vector<char>(data.count)};
  const std::vector<double> errors = lost.errors.largest_sizes();
  const std::vector<double> sizes = data.largest_sizes();
  for (Index c = 0; c < data.count; ++c) {
    for (std::size_t b = 0; errors[c] > tolerance * sizes[c] && b < own.bodies().size(); ++b) {
      const BodyData part(own.bodies()[b], part_of(data.column(c), own, b), false, kPlainEnough);
      if (part.looks_transposed()) lost.transposed[c] = 1;
    }
  }
  return lost;
}

SolutionBudget::SolutionBudget(const SolvedBatch& batch, std::vector<Residuals> residuals,
                               const WorkingGrids& grids, const Goal& goal,
                               std::optional<LostData> lost)
    : batch_(batch),
      residuals_(std::move(residuals)),
      grids_(grids),
      goal_(goal),
      lost_(std::move(lost)) {
  const System& system = batch.solver.system();
  Columns data = system.space.field(system.space.block(kDataBlock), batch.vector);
  data_sizes_ = data.largest_sizes();
  if (system.mean_gain == 0) return;
  data.scale(reciprocals(data_sizes_));
  const Boundary& boundary = grids.atlas()->boundary;
  for (std::size_t b = 0; b < boundary.bodies().size(); ++b) {
    const BodyData flux(boundary.bodies()[b], part_of(data.values, boundary, b), true,
                        std::nullopt);
    aliased_ = std::max(aliased_, flux.spectrum().aliased());
  }
}

// `scale` is the error that a residual as large as the right-hand side would make. Only a
// share of the rule's bound counts.
void SolutionBudget::add_residuals(std::size_t column, double scale, double solver, double gain,
                                   double share, Budget& budget) const {
  const Residuals& own = residuals_[column];
  if (own.right_side == 0) return;
  double coordinates = 0;
  for (const Chart& chart : grids_.own().charts)
    coordinates = std::max(coordinates, rounding_of_normals(chart));
  const double mean = batch_.solver.system().mean_gain * data_sizes_[column] / own.right_side;
  // The matrix's errors go with the unknown. What that exceeds the right side by is conditioning
  // too.
  const double excess = std::max(own.unknown / (kLeastInverse * own.right_side), 1.0);
  const double rounding = kTermRoundOff * (1 + mean / excess);
  const Budget direct{
      .rule = share * own.rule * scale / excess,
      .sums = (own.fast_sum * scale + std::max(own.solver * scale, solver)) / excess,
      .round_off = (rounding + coordinates) * scale,
      .findings = {
          .coordinates = coordinates * scale,
          .may_resonate = batch_.solver.system().may_resonate &&
                          batch_.solver.system().solution.passes[0]->kernels[0].complex()}};
  budget.add(direct);
  budget.conditioning += (gain * excess - 1) * direct.total();
  budget.grid += gain * aliased_ * mean * scale;
}

// The data's errors are solved for like any data, unless their bound is negligible.
void SolutionBudget::add_data(const std::vector<double>& scales, const Measure& measure,
                              Budgets& budgets) {
  if (!lost_) return;
  std::vector<double> effects = lost_->errors.largest_sizes();
  for (std::size_t c = 0; c < effects.size(); ++c) {
    const Residuals& own = residuals_[c];
    if (own.right_side > 0)
      effects[c] *= scales[c] * own.gain *
                    (batch_.solver.system().data_gain + batch_.solver.system().mean_gain) /
                    own.right_side;
  }
  if (!std::ranges::equal(effects, negligible_errors(budgets, goal_.tolerance),
                          std::less_equal())) {
    if (!errors_) {
      errors_.emplace(
          batch_.solver, BoundaryData{grids_.from_own(lost_->errors)}, Columns(),
          SolverSettings{kErrorTolerance,
                         goal_.max_iterations.value_or(SolverSettings().max_iterations), false});
    }
    effects = measure(*errors_);
  }
  for (std::size_t c = 0; c < effects.size(); ++c) {
    Budget& budget = budgets[c];
    const double shared = grids_.are_own() ? std::min(budget.grid, kSameLoss * effects[c]) : 0;
    budget.grid -= shared;
    budget.data += std::max(effects[c], shared);
    budget.findings.transposed =
        lost_->transposed[c] != 0 && budget.relative(goal_.tolerance) > goal_.tolerance;
    if (budget.findings.transposed)
      budget.data = std::max({budget.total(), budget.size, budget.terms});
  }
}

// The likely error has the size of the true one, but not its phase. A few near targets may all lie
// at its zeros, so its largest value counts for them too. And what makes the density rough turns
// its lost modes into long waves again, so any target sees their square.
void SolutionBudget::add_grid(const Evaluator& evaluator, const Potential& potential,
                              const Densities& densities, const std::vector<Sizes>& sizes,
                              Budgets& budgets) const {
  const std::vector<double> negligible = negligible_errors(budgets, goal_.tolerance);
  const std::vector<double> unresolved = evaluator.unresolved(potential, densities, negligible);
  double lost = 0;
  for (std::size_t b = 0; b < densities.bodies.size(); ++b)
    lost = std::max(lost, densities.spectrum(b).lost());
  const bool distant = std::ranges::equal(sizes, negligible, [&](const Sizes& each, double small) {
    return lost * std::max(each.rough_response, kBeyondLikely * lost * each.response) <= small;
  });
  const std::vector<Sizes> of_errors = distant
                                           ? std::vector<Sizes>(budgets.size())
                                           : evaluator.sizes(*grids_.atlas(), densities.errors());
  const bool few = std::ranges::any_of(grids_.atlas()->boundary.bodies(), [](const Body& body) {
    const Grid cover = cover_of(body.grid());
    return cover.nu < kFewNodes || (cover.axes() > 1 && cover.nv < kFewNodes);
  });
  for (std::size_t c = 0; c < budgets.size(); ++c) {
    budgets[c].grid += std::max(kBeyondLikely * unresolved[c], of_errors[c].rough_response);
    if (sizes[c].response > 0)
      budgets[c].grid +=
          kBeyondLikely * of_errors[c].response * (of_errors[c].response / sizes[c].response);
    if (few) budgets[c].grid *= kBeyondFewNodes;
  }
}

void SolutionBudget::add_to_values(const Evaluator& evaluator, const Potential& potential,
                                   const Densities& densities, const std::vector<double>& changes,
                                   Budgets& budgets) {
  const std::vector<Sizes> sizes = evaluator.sizes(grids_.own(), potential);
  // The solver's residual is known at all nodes, and may be rough, or lie on a body whose density
  // is small.
  const std::vector<Sizes> of_residual = evaluator.sizes(
      *grids_.atlas(),
      evaluator.seen(batch_.potential_of(batch_.result.residual, evaluator.part())));
  std::vector<double> scales;
  for (std::size_t c = 0; c < budgets.size(); ++c) {
    const Residuals& own = residuals_[c];
    const double inverse =
        own.right_side > 0 ? std::max(own.unknown / own.right_side, kLeastInverse) : 0;
    scales.push_back(std::max(budgets[c].size, sizes[c].response));
    budgets[c].shape = sizes[c].shape;
    const double near = scales[c] > 0 ? std::min(sizes[c].rough_response / scales[c], 1.0) : 0;
    const double share =
        changes.empty() ? 1
                        : std::max({kBeyondChange * changes[c], 1 / kMostCredit, near / kNearCredit,
                                    kSharedRoundOff / std::max(own.rule, kSharedRoundOff)});
    add_residuals(
        c, scales[c], inverse * std::max(of_residual[c].response, of_residual[c].rough_response),
        batch_.solver.system().may_resonate ? own.gain : 1, std::min(share, 1.0), budgets[c]);
  }
  add_grid(evaluator, potential, densities, sizes, budgets);
  add_data(
      scales,
      [&](const SolvedBatch& errors) {
        return evaluator.rough_sizes(
            evaluator.seen(errors.potential_of(errors.vector, evaluator.part())));
      },
      budgets);
}

// An unknown at the nodes is off by what the equation's integrals make of the modes that are lost.
// It is never off by more than those modes themselves.
std::vector<double> SolutionBudget::error_at_nodes(const Columns& lost) const {
  std::vector<double> errors = lost.largest_sizes();
  if (std::ranges::max(errors) == 0) return errors;
  const std::vector<double> integrals =
      batch_.solver.plan().apply(batch_.solver.system().matrix.integrals(), lost).largest_sizes();
  for (std::size_t c = 0; c < errors.size(); ++c)
    errors[c] = std::min(errors[c], kLeastInverse * integrals[c]);
  return errors;
}

Budgets SolutionBudget::of_density() {
  const Space& space = batch_.solver.system().space;
  Columns lost = Columns::zeros(space.unknowns(), batch_.vector.count);
  for (const Space::Block& block : space.unknown_blocks())
    space.set(block.name,
              likely_errors(grids_.atlas()->boundary, space.field(block, batch_.vector)), lost);
  const std::vector<double> unresolved = error_at_nodes(lost);
  // The density follows the normals, whose error is that of the points over a step.
  double normals = 0;
  for (const Chart& chart : grids_.own().charts) {
    normals =
        std::max(normals, kPi * (chart.spectrum().lost() + chart.body().samples().uncertainty) /
                              chart.body().longest_step());
  }
  Budgets budgets;
  std::vector<double> scales;
  for (const Residuals& own : residuals_) {
    const std::size_t c = budgets.size();
    scales.push_back(own.unknown);
    budgets.push_back({.grid = unresolved[c],
                       .shape = normals * own.unknown,
                       .size = own.unknown,
                       .terms = own.unknown});
    add_residuals(c, own.unknown, 0, own.gain, 1, budgets.back());
  }
  add_data(
      scales, [&](const SolvedBatch& errors) { return error_at_nodes(errors.result.solution); },
      budgets);
  return budgets;
}

}  // namespace zq
