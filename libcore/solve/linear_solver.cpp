#include "solve/linear_solver.h"

#include "geometry/interpolation/spectrum.h"
#include "geometry/patches/patch_fields.h"
#include "solve/costs.h"
#include "solve/gmres.h"
#include "support/dense_algebra.h"
#include "support/error.h"
#include "support/fields.h"
#include "support/messages.h"

namespace zq {
namespace {

/// The time in direct Laplace pairs of making one number of a GMRES vector orthogonal to an earlier
/// one, from profiles of solves whose basis outgrows the caches.
constexpr double kOrthogonalCost = 8;
/// A well-conditioned equation takes about this many iterations to 8 digits, and the second from a
/// guess.
constexpr double kUsualIterations = 15;
constexpr double kIterationsFromGuess = 4;
/// The rows of a preconditioner need no more digits than its neglect of the other bodies leaves.
constexpr double kBlockTolerance = 1e-4;
/// A correction that ran to its end, and did not gain this factor, has met round-off.
constexpr double kLeastProgress = 2;
/// Modes below this share of the data are taken for their round-off. A plane wave's is that of its
/// phase, and so holds for bodies of up to some hundred wavelengths.
constexpr double kUnexcitedShare = 1e-13;

/// How far a shape may be off its symmetry, in its thickness. A fixed rule sets no bound.
double symmetry_tolerance(const CorrectionSettings& rule) {
  return rule.refinement ? rule.refinement->tolerance : 1;
}

}  // namespace

const std::vector<std::string>& solver_method_names() {
  static const std::vector<std::string> names{"gmres", "preconditioned-gmres", "lu", "modes"};
  return names;
}

// On a curve, the rows that hold a flux are those that change with one.
std::vector<double> row_scales(const System& system, const Boundary& boundary) {
  const std::vector<double> tapers = edge_tapers(boundary);
  if (tapers.empty()) return {};
  const Space& space = system.space;
  Columns by_node = Columns::zeros(space.unknowns(), 1);
  for (const Space::Block& block : space.unknown_blocks())
    space.set(block.name, weighted(Field(tapers.size() * block.components, 1), tapers), by_node);
  std::vector<double> scales(space.unknowns(), 1);
  if (boundary.dimension() == 3) {
    std::ranges::transform(by_node.values, scales.begin(),
                           [](Complex taper) { return std::sqrt(taper.real()); });
    return scales;
  }
  for (const Operator::Term& term : system.matrix.terms) {
    if (!term.trace || !term.trace->flux) continue;
    const Field ones(boundary.nodes() * term.trace->pass->kernels[0].signature.rows, 1);
    const Field change = combine({{term}}, {1, {}}, {{*term.trace, ones}}).values;
    for (std::size_t row = 0; row < std::min(change.size(), scales.size()); ++row) {
      if (change[row] != 0.0) scales[row] = by_node.values[row].real();
    }
  }
  return scales;
}

LinearSolver::LinearSolver(const Situation& situation, Formulation formulation,
                           const OperatorSettings& settings, Index columns, Start start)
    : situation_(situation),
      formulation_(std::move(formulation)),
      system_(formulation_.system(situation)),
      plan_(situation.boundary, settings),
      symmetry_(situation.boundary) {
  scales_ = row_scales(system_, situation.boundary);
  if (start != Start::iterate_only)
    choose_method(columns, start == Start::from_guess ? kIterationsFromGuess : kUsualIterations);
}

Columns LinearSolver::scaled(Columns rows, bool inverse) const {
  if (scales_.empty()) return rows;
  return {rows.count, weighted(std::move(rows.values), inverse ? reciprocals(scales_) : scales_)};
}

Columns LinearSolver::excited_part(const Columns& vector, const BoundaryData& data) const {
  if (plan_.symmetry().order() == 1) return vector;
  const Index order = symmetry_.order();
  std::vector<char> held(order);
  for (const Columns* field : {&data.values, &data.fluxes}) {
    if (field->values.empty()) continue;
    const Copies sectors = symmetry_.sectors(every_body(situation_.boundary))
                               .of({field->rows() / situation_.boundary.nodes()});
    const std::vector<double> norms = norms_of(*field);
    const std::vector<Columns> modes = modes_of(sectors, *field);
    for (Index m = 0; m < order; ++m) {
      if (!std::ranges::equal(norms_of(modes[m]), norms, [&](double own, double whole) {
            return own * std::sqrt(order) <= kUnexcitedShare * whole;
          }))
        held[m] = held[wrap(-m, order)] = 1;
    }
  }
  // Given numbers, such as a net charge or force, lie in the modes 0 and 1.
  if (!data.net_strength.empty() || !data.means.empty() || !contains(held, 1))
    held[0] = held[1] = held[order - 1] = 1;
  const Modes modes = modes_of_unknown(symmetry_, system_);
  std::vector<Columns> shares = modes.split(vector);
  for (Index share = 0; share < modes.shares(); ++share) {
    if (held[modes.mode_of(share)] == 0) shares[share] = {};
  }
  Columns part = modes.joined(shares, vector.count);
  if (is_real(vector.values)) part.values = real_part(std::move(part.values));
  return part;
}

// The number of iterations is not known beforehand. So GMRES runs until it has cost as much as the
// factors would, which at most doubles the time of the better way.
void LinearSolver::choose_method(Index columns, double iterations) {
  const OperatorSettings settings = plan_.settings();
  const auto batches = static_cast<double>(ceil_div(columns, settings.sum.columns));
  if (situation_.boundary.periods() == 1)
    symmetry_ = {situation_.boundary, symmetry_tolerance(settings.correction)};
  if (!serves_plane(symmetry_)) symmetry_ = Symmetry(situation_.boundary);
  double factors = kLoadingCost + factor_cost(system_.matrix, system_.space.unknowns(), symmetry_,
                                              situation_.problem.is_real());
  // Modes need sums of their own, so no others are made only to learn their cost. Beside edges
  // their rows save most of the time, even where their factors would not.
  double pass = std::numeric_limits<double>::infinity();
  if (symmetry_.order() > 1 && situation_.boundary.has_edges() && has_dense_algebra())
    pass = modal_pass_cost(system_.matrix, symmetry_, settings.sum.columns) * batches;
  if (std::isfinite(pass)) {
    plan_ = Plan(symmetry_, plan_.settings());
    factors -= kLoadingCost + modal_assembly_cost(system_.matrix, symmetry_);
  } else if (symmetry_.order() > 1 &&
             factors < kUsualIterations * batches *
                           rough_cost(system_.matrix, situation_.boundary, settings) &&
             has_dense_algebra()) {
    return factorise();
  } else {
    pass = plan_.cost(system_.matrix) * batches;
  }
  // m iterations cost m pass + m^2 growth.
  const double growth =
      kOrthogonalCost / 2 * static_cast<double>(system_.space.unknowns() * columns);
  if (const double passes = 2 * factors / (pass + std::sqrt(pass * pass + 4 * growth * factors));
      passes < std::numeric_limits<int>::max()) {
    allowance_ = passes < iterations ? 0 : static_cast<int>(passes);
  }
  // The blocks save about half the iterations.
  if (allowance_ != 0 && situation_.regions.each_with(1).size() > 1)
    precondition(kUsualIterations / 2 * pass);
}

void LinearSolver::precondition(double most_cost) {
  const Boundary& boundary = situation_.boundary;
  const Likeness alike = [&](std::size_t earlier, std::size_t body, const Rotation&) {
    return situation_.regions.alike(earlier, body);
  };
  std::vector<LikeBodies> classes;
  std::vector<Symmetry> symmetries;
  double cost = kLoadingCost;
  double entries = 0;
  for (const BodyList& group : situation_.regions.each_with(1)) {
    if (!sort_into(classes, boundary, group[0], alike)) continue;
    const Boundary alone(boundary.bodies()[group[0]]);
    const Symmetry& own = boundary.periods() > 1 ? symmetries.emplace_back(alone)
                                                 : symmetries.emplace_back(alone, kBlockTolerance);
    const Index unknowns = system_.space.rows_of(classes.back()).size();
    cost += factor_cost(system_.matrix, unknowns, own, situation_.problem.is_real());
    entries += std::pow(unknowns, 2) / static_cast<double>(own.order());
    if (!(cost < most_cost) || entries > kMostFactorEntries) return;
  }
  if (!has_dense_algebra()) return;
  std::vector<std::pair<Copies, std::unique_ptr<Inverse>>> blocks;
  blocks.reserve(classes.size());
  for (const LikeBodies& like : classes)
    blocks.emplace_back(system_.space.rows_of(like),
                        inverse_alone(like.bodies[0], std::move(symmetries[blocks.size()])));
  inverse_ = blocks_of(std::move(blocks));
  method_ = SolverMethod::preconditioned_gmres;
}

std::unique_ptr<Inverse> LinearSolver::inverse_alone(std::size_t body, Symmetry symmetry) const {
  const Regions regions = situation_.regions.of_body(body);
  const System system = formulation_.system({symmetry.boundary(), regions, situation_.problem,
                                             Boundary(situation_.given.bodies()[body])});
  OperatorSettings settings{plan_.settings().correction, {Summation::direct}};
  settings.correction.observer = ignore_diagnostic;
  if (std::optional<Refinement>& rows = settings.correction.refinement; rows) {
    rows->tolerance = std::max(rows->tolerance, kBlockTolerance);
    if (rows->densities)
      rows->densities = std::make_shared<std::vector<Spectrum>>(1, (*rows->densities)[body]);
  }
  Plan plan(std::move(symmetry), settings);
  return factors_of(plan, system, system.matrix, situation_.problem.is_real());
}

void LinearSolver::factorise() {
  allowance_.reset();
  if (!has_dense_algebra())
    return warn("{}, so the solve iterates, which is slower here", dense_algebra_fault());
  std::vector<SparseMap::Entry> diagonal;
  for (Index k = 0; k < std::ssize(scales_); ++k) diagonal.push_back({k, k, scales_[k]});
  const Operator matrix =
      scales_.empty()
          ? system_.matrix
          : Operator::sparse(std::ssize(scales_), std::ssize(scales_), diagonal) * system_.matrix;
  try {
    Plan plan =
        symmetry_.order() > plan_.symmetry().order() ? Plan(symmetry_, plan_.settings()) : plan_;
    inverse_ = factors_of(plan, system_, matrix, situation_.problem.is_real());
    plan_ = std::move(plan);
  } catch (const std::bad_alloc&) {
    return warn("the matrix does not fit in memory, so the solve iterates, which is slower here");
  }
  method_ = symmetry_.order() > 1 ? SolverMethod::modes : SolverMethod::lu;
}

bool LinearSolver::correct(Result& result, const std::vector<double>& allowed,
                           const std::vector<double>& negligible, int most_iterations) {
  if (allowance_ && *allowance_ <= 0) factorise();
  if (direct()) {
    result.solution.add(1, inverse_->solve(scaled(result.residual), negligible));
    ++result.iterations;
    return false;
  }
  const auto preconditioned = [&](const Columns& x) {
    return inverse_ ? inverse_->solve(scaled(x, true), {}) : scaled(x, true);
  };
  const GmresCycle cycle = blaming(
      fmt::format("iterating, since GMRES keeps a vector for each step; use fewer nodes, or a {} "
                  "that takes fewer steps",
                  Setting::formulation),
      [&] {
        return gmres(
            [&](const Columns& x) {
              return scaled(plan_.apply(system_.matrix, preconditioned(x)));
            },
            scaled(result.residual), allowed,
            std::min(most_iterations, allowance_.value_or(most_iterations)),
            situation_.problem.is_real());
      });
  result.solution.add(1, preconditioned(cycle.solution));
  result.iterations += cycle.iterations;
  if (allowance_) *allowance_ -= cycle.iterations;
  return cycle.cut_short;
}

LinearSolver::Result LinearSolver::solve(const Columns& right_sides, Columns start,
                                         const SolverSettings& settings, bool one_scale) {
  std::vector<double> norms = norms_of(scaled(right_sides));
  if (one_scale) std::ranges::fill(norms, std::ranges::max(norms));
  std::vector<double> allowed = norms;
  for (double& norm : allowed) norm *= settings.tolerance;
  // A resonance can magnify any part of the data.
  std::vector<double> negligible = norms;
  for (double& norm : negligible)
    norm *= std::min(settings.tolerance, system_.may_resonate ? kUnexcitedShare : 1);
  Result result{std::move(start), right_sides};
  bool cut_short = true;
  if (result.solution.values.empty()) {
    result.solution = Columns::zeros(right_sides.rows(), right_sides.count);
    cut_short = correct(result, allowed, negligible, settings.max_iterations);
  }
  for (double before = std::numeric_limits<double>::infinity();;) {
    result.residual = right_sides;
    result.residual.add(-1, plan_.apply(system_.matrix, result.solution));
    const std::vector<double> left = norms_of(scaled(result.residual));
    double& worst = result.relative_residual = 0;
    for (std::size_t c = 0; c < left.size(); ++c) {
      if (left[c] != 0 && !(left[c] / norms[c] <= worst)) worst = left[c] / norms[c];
    }
    const bool stalled = !cut_short && !(worst < before / kLeastProgress);
    if (worst <= settings.tolerance || (stalled && !settings.strict)) return result;
    if (allowance_ && result.iterations >= settings.max_iterations) allowance_ = 0;
    const bool spent = result.iterations >= settings.max_iterations && !allowance_ && !direct();
    if (spent || stalled) {
      throw NotReached(
          "GMRES did not converge: the residual is {:.1e} after {} iterations, above the tolerance "
          "{:g}; {}, or try another {}",
          worst, result.iterations, settings.tolerance,
          stalled ? fmt::format("it has stopped falling, so raise {}", Setting::tolerance)
                  : fmt::format("raise {} or {}", Setting::max_iterations, Setting::tolerance),
          Setting::formulation);
    }
    before = worst;
    cut_short = correct(result, allowed, negligible, settings.max_iterations - result.iterations);
  }
}

}  // namespace zq
