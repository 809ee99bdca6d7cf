#include "solve/linear_solver.h"

#include "geometry/corners/graded_grid.h"
#include "geometry/interpolation/spectrum.h"
#include "solve/gmres.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Times in direct Laplace pairs, from `bench solver`: of a floating-point operation in a
/// factorisation, of assembling one entry of one kernel, and of loading the library.
constexpr double kOperationCost = 0.05;
constexpr double kEntryCost = 80;
constexpr double kLoadingCost = 2e7;
/// Of making one number of a GMRES vector orthogonal to an earlier one, from profiles of solves
/// whose basis outgrows the caches.
constexpr double kOrthogonalCost = 8;
/// A well-conditioned equation takes about this many iterations to 8 digits, and the second from a
/// guess.
constexpr double kUsualIterations = 15;
constexpr double kIterationsFromGuess = 4;
/// The entries of all factors, which take 1 GB. Assembling them takes at most twice that.
constexpr double kMostEntries = 1 << 26;
/// That holds up to the kernels of two media. Further ones lower the bound.
constexpr double kKernelsInTwice = 8;
/// The rows of a preconditioner need no more digits than its neglect of the other bodies leaves.
constexpr double kBlockTolerance = 1e-4;
/// A correction that ran to its end, and did not gain this factor, has met round-off.
constexpr double kLeastProgress = 2;

}  // namespace

const std::vector<std::string>& solver_method_names() {
  static const std::vector<std::string> names{"gmres", "preconditioned-gmres", "lu"};
  return names;
}

// The rows that hold a flux are those that change with one.
std::vector<double> row_scales(const System& system, const Boundary& boundary) {
  const std::vector<double> tapers = corner_tapers(boundary);
  const Space& space = system.space;
  Columns by_node = Columns::zeros(space.unknowns(), 1);
  for (const Space::Block& block : space.unknown_blocks())
    space.set(block.name, weighted(Field(tapers.size() * block.components, 1), tapers), by_node);
  std::vector<double> scales(space.unknowns(), 1);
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
      plan_(situation.boundary, settings) {
  if (situation.boundary.has_corners()) scales_ = row_scales(system_, situation.boundary);
  if (start != Start::iterate_only && !system_.matrix.nested())
    choose_method(columns, start == Start::from_guess ? kIterationsFromGuess : kUsualIterations);
}

Columns LinearSolver::scaled(Columns rows, bool inverse) const {
  if (scales_.empty()) return rows;
  return {rows.count, weighted(std::move(rows.values), inverse ? reciprocals(scales_) : scales_)};
}

SolverMethod LinearSolver::method() const {
  return factors_  ? SolverMethod::lu
         : blocks_ ? SolverMethod::preconditioned_gmres
                   : SolverMethod::gmres;
}

// The number of iterations is not known beforehand. So GMRES runs until it has cost as much as the
// factors would, which at most doubles the time of the better way.
void LinearSolver::choose_method(Index columns, double iterations) {
  const double pass = plan_.cost(system_.matrix) *
                      static_cast<double>(ceil_div(columns, plan_.settings().sum.columns));
  const auto kernels = static_cast<double>(plan_.kernel_count(system_.matrix));
  const auto cost_of = [&](std::span<const Index> sizes) {
    double cost = kLoadingCost;
    double entries = 0;
    for (const Index size : sizes) {
      entries += std::pow(size, 2);
      cost += kOperationCost * Factorisation::operations(size, !situation_.problem.is_real());
    }
    const auto periods = static_cast<double>(situation_.boundary.periods());
    return entries * std::max(kernels / kKernelsInTwice, 1.0) > kMostEntries
               ? std::numeric_limits<double>::infinity()
               : cost + kEntryCost * kernels * periods * entries;
  };
  // m iterations cost m pass + m^2 growth.
  const double growth =
      kOrthogonalCost / 2 * static_cast<double>(system_.space.unknowns() * columns);
  const double factors = cost_of(std::array{system_.space.unknowns()});
  if (const double passes = 2 * factors / (pass + std::sqrt(pass * pass + 4 * growth * factors));
      passes < std::numeric_limits<int>::max()) {
    allowance_ = passes < iterations ? 0 : static_cast<int>(passes);
  }
  if (allowance_ == 0 || situation_.regions.each_with(1).size() < 2) return;
  // The blocks save about half the iterations.
  blocks_ = BodyBlocks::plan(
      situation_.boundary, system_.space, situation_.regions, [&](std::span<const Index> sizes) {
        return cost_of(sizes) < kUsualIterations / 2 * pass && has_dense_algebra();
      });
  if (blocks_) blocks_->factorise([&](std::size_t body) { return own_matrix(body); });
}

Columns LinearSolver::own_matrix(std::size_t body) const {
  const Regions regions = situation_.regions.of_body(body);
  const Boundary alone(situation_.boundary.bodies()[body]);
  const System system = formulation_.system(
      {alone, regions, situation_.problem, Boundary(situation_.given.bodies()[body])});
  OperatorSettings settings{plan_.settings().correction, {Summation::direct}};
  settings.correction.observer = ignore_diagnostic;
  if (std::optional<Refinement>& rows = settings.correction.refinement; rows) {
    rows->tolerance = std::max(rows->tolerance, kBlockTolerance);
    if (rows->densities)
      rows->densities = std::make_shared<std::vector<Spectrum>>(1, (*rows->densities)[body]);
  }
  return Plan(alone, settings).assemble(system.matrix, system.space.unknowns());
}

void LinearSolver::factorise() {
  allowance_.reset();
  if (!has_dense_algebra())
    return warn("{}, so the solve iterates, which is slower here", dense_algebra_fault());
  try {
    factors_.emplace(scaled(plan_.assemble(system_.matrix, system_.space.unknowns())));
  } catch (const std::bad_alloc&) {
    return warn("the matrix does not fit in memory, so the solve iterates, which is slower here");
  }
  if (factors_->singular()) factors_.reset();
}

bool LinearSolver::correct(Result& result, const std::vector<double>& allowed,
                           int most_iterations) {
  if (allowance_ && *allowance_ <= 0) factorise();
  if (factors_) {
    result.solution.add(1, factors_->solve(scaled(result.residual)));
    ++result.iterations;
    return false;
  }
  const auto precondition = [&](const Columns& x) {
    return blocks_ ? blocks_->solve(scaled(x, true)) : scaled(x, true);
  };
  const GmresCycle cycle = blaming(
      fmt::format("iterating, since GMRES keeps a vector for each step; use fewer nodes, or a {} "
                  "that takes fewer steps",
                  Setting::formulation),
      [&] {
        return gmres(
            [&](const Columns& x) { return scaled(plan_.apply(system_.matrix, precondition(x))); },
            scaled(result.residual), allowed,
            std::min(most_iterations, allowance_.value_or(most_iterations)),
            situation_.problem.is_real());
      });
  result.solution.add(1, precondition(cycle.solution));
  result.iterations += cycle.iterations;
  if (allowance_) *allowance_ -= cycle.iterations;
  return cycle.cut_short;
}

LinearSolver::Result LinearSolver::solve(const Columns& right_sides, Columns start,
                                         const SolverSettings& settings) {
  const std::vector<double> norms = norms_of(scaled(right_sides));
  std::vector<double> allowed = norms;
  for (double& norm : allowed) norm *= settings.tolerance;
  Result result{std::move(start), right_sides};
  bool cut_short = true;
  if (result.solution.values.empty()) {
    result.solution = Columns::zeros(right_sides.rows(), right_sides.count);
    cut_short = correct(result, allowed, settings.max_iterations);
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
    const bool spent = result.iterations >= settings.max_iterations && !allowance_ && !factors_;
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
    cut_short = correct(result, allowed, settings.max_iterations - result.iterations);
  }
}

}  // namespace zq
