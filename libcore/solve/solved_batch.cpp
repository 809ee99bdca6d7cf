#include "solve/solved_batch.h"

namespace zq {

SolvedBatch::SolvedBatch(LinearSolver& own, const BoundaryData& data, Columns start,
                         const SolverSettings& settings)
    : solver(own),
      vector(Columns::zeros(own.system().space.size(), data.values.count)),
      one_scale(data.one_scale) {
  const System& system = solver.system();
  system.space.set(kDataBlock, data.values, vector);
  if (!data.fluxes.values.empty()) system.space.set(kFluxDataBlock, data.fluxes, vector);
  for (const auto& [name, numbers] :
       {std::pair(kNetStrengthBlock, data.net_strength), std::pair(kMeansBlock, data.means)}) {
    if (!numbers.empty())
      system.space.set(name, Columns::of(std::vector(vector.count, numbers)), vector);
  }
  right_sides = solver.plan().apply(system.right_side, vector);
  result.solution = std::move(start);
  improve(settings);
}

void SolvedBatch::improve(const SolverSettings& settings) {
  const int before = result.iterations;
  result = solver.solve(right_sides, std::move(result.solution), settings, one_scale);
  result.iterations += before;
  std::ranges::copy(result.solution.values, vector.values.begin());
}

Potential SolvedBatch::potential_of(const Columns& whole, std::size_t part) const {
  const System& system = solver.system();
  Potential potential =
      solver.plan().potential(part > 0 ? system.inner_solutions[part - 1] : system.solution, whole);
  if (solver.situation().regions.outer(part))
    potential.constant = solver.plan().apply(system.constant, whole);
  potential.one_scale = one_scale;
  return potential;
}

Index columns_in_a_batch(const Columns& data) {
  // A batch has about this many values, so that a hundred of its vectors take 2 GB.
  constexpr Index kBatchValues = 1'300'000;
  return ceil_div(data.count, ceil_div(std::ssize(data.values), kBatchValues));
}

void join_columns(Columns& all, Index count, Index first, const Columns& part) {
  if (first == 0) all = Columns::zeros(part.rows(), count);
  all.set_columns(first, part);
}

}  // namespace zq
